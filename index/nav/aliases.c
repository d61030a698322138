#include "index/nav/aliases.h"

#include "index/analyze/text/words.h"

#include <ctype.h>

/* A name that a file may import, and that may lead to the definition. */
struct imported_name {
    struct vertex *vertex;
    const char *name;
};

static void enqueue(struct aliases *aliases, struct vertex *vertex, const char *name) {
    char *key = string_format("%s/%s", name, vertex->path);
    if (!table_get(&aliases->queued, key, strlen(key))) {
        table_put(&aliases->queued, arena_copy_text(&aliases->navigator->arena, key), strlen(key), vertex);
        vector_push(&aliases->queue, (struct imported_name){vertex, name});
    }
    free(key);
}

void aliases_note_vertex(struct aliases *aliases, struct vertex *vertex) {
    enqueue(aliases, vertex, aliases->resolution->name);
}

/* Moves past blanks, and then past `word` if that comes next. */
static bool skip_word(const struct grep_line *line, size_t *at, const char *word) {
    while (*at < line->length && isblank((unsigned char)line->text[*at]))
        ++*at;
    size_t end = *at + strlen(word);
    if (end > line->length || memcmp(line->text + *at, word, strlen(word)) != 0 ||
        (word_byte(*word) && end < line->length && word_byte(line->text[end])))
        return false;
    *at = end;
    return true;
}

/* Moves past the next word, and returns it; "" if there is none. */
static const char *take_word(struct aliases *aliases, const struct grep_line *line, size_t *at) {
    skip_word(line, at, "");
    size_t start = *at;
    while (*at < line->length && word_byte(line->text[*at]))
        ++*at;
    return arena_copy(&aliases->navigator->arena, line->text + start, *at - start);
}

/* The alias that a line gives to the name at `span`, as in `use A\Name as Alias`, `import a.Name as Alias` or
 * C#'s `using Alias = A.Name;`. Returns "" if it gives none. */
static const char *alias_in_line(struct aliases *aliases, const struct grep_line *line,
                                 const struct grep_span *span, const char *language) {
    size_t at = 0, after = span->end;
    if (skip_word(line, &at, "use") || skip_word(line, &at, "import"))
        return skip_word(line, &after, "as") ? take_word(aliases, line, &after) : "";
    skip_word(line, &at, "global");
    if (!string_equal(language, "C#") || !skip_word(line, &at, "using") || !skip_word(line, &after, ";"))
        return "";
    const char *alias = take_word(aliases, line, &at);
    return skip_word(line, &at, "=") ? alias : "";
}

void aliases_note_lines(struct aliases *aliases, const struct grep_file *file, const char *language) {
    for (const struct grep_line *line = file->lines; line < file->lines + file->line_count; line++) {
        for (size_t i = 0; i < line->span_count; i++) {
            const char *alias = alias_in_line(aliases, line, &line->spans[i], language);
            if (*alias)
                vector_push(&aliases->list,
                            (struct alias){file->source,
                                           arena_copy_text(&aliases->navigator->arena, file->path), alias, 0,
                                           UINT32_MAX, false});
        }
    }
}

/* Whether `import`, of the file `vertex`, brings in the definition. One that leads out of the workspace does
 * so only if the definition is not known to be inside. */
static bool leads_to_definition(struct aliases *aliases, struct vertex *vertex, const struct import *import) {
    const struct resolution *resolution = aliases->resolution;
    struct origin origin = origin_of_import(aliases->navigator, vertex, import);
    bool found = false, is_inside = false;
    for (size_t i = 0; i < resolution->definitions.count; i++) {
        const struct definition *definition = &resolution->definitions.items[i];
        if (definition->source != aliases->navigator->request->source || definition->kind == KIND_IMPORT)
            continue;
        is_inside = true;
        for (size_t j = 0; origin.type == ORIGIN_NAME && j < origin.paths.count; j++)
            found |= string_equal(origin.paths.items[j], definition->path);
    }
    vector_release(&origin.paths);
    return (found || (!is_inside && origin.type == ORIGIN_OUTSIDE)) &&
           string_equal(origin.name, resolution->name);
}

static void add(struct aliases *aliases, const struct vertex *vertex, const char *name, uint32_t start,
                uint32_t end, bool is_member) {
    if (*name && !string_equal(name, "default") && !string_equal(name, "_"))
        vector_push(&aliases->list, (struct alias){aliases->navigator->request->source, vertex->path, name,
                                                   start, end, is_member});
}

static void follow_import(struct aliases *aliases, struct imported_name sought, struct import import) {
    bool is_own_name = string_equal(sought.name, aliases->resolution->name), is_module = !*import.name,
         is_unnamed = is_module || string_equal(import.name, IMPORT_ALL);
    if (is_unnamed)
        import.name = import.alias = sought.name;
    /* The search for the definition's own name has covered what keeps that name. */
    if (!string_equal(import.name, sought.name) || (is_own_name && string_equal(import.alias, sought.name)) ||
        !leads_to_definition(aliases, sought.vertex, &import))
        return;
    if (!is_unnamed)
        add(aliases, sought.vertex, import.name, import.start, import.end, false);
    /* An export gives a name to other files, and none to its own. */
    bool is_export = import.special || !*import.module;
    add(aliases, sought.vertex, import.alias, is_export ? import.start : 0,
        is_export ? import.end : UINT32_MAX, is_module);
    if (is_module || !*import.alias)
        return;
    vertex_list dependents = graph_reach(aliases->navigator->graph, sought.vertex, TO_DEPENDENTS, 1);
    for (size_t i = 0; i < dependents.count; i++)
        enqueue(aliases, dependents.items[i], import.alias);
    vector_release(&dependents);
}

void aliases_follow(struct aliases *aliases) {
    const atomic_bool *cancel = aliases->navigator->request->cancel;
    for (size_t next = 0; next < aliases->queue.count && !cancel_requested(cancel); next++) {
        struct imported_name sought = aliases->queue.items[next];
        const struct imports *imports = graph_imports(aliases->navigator->graph, sought.vertex);
        for (size_t i = 0; i < imports->list.count; i++)
            follow_import(aliases, sought, imports->list.items[i]);
    }
}

void aliases_release(struct aliases *aliases) {
    vector_release(&aliases->list);
    vector_release(&aliases->queue);
    table_release(&aliases->queued);
}
