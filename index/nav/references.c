/* References and document highlights. The request's own file is split into lexemes. Other files are scanned
 * as grep scans them, and are split into lexemes only where a local could shadow the name. */
#include "index/analyze/embedded/notebook.h"
#include "index/analyze/text/words.h"
#include "index/base/os/path.h"
#include "index/nav/aliases.h"
#include "index/nav/locations.h"
#include "index/nav/resolve/resolution.h"
#include "index/query/scan/scan.h"
#include "index/store/files.h"

#include <ctype.h>

/* Once this much text has been read to look for locals, every further occurrence counts as a reference. */
enum { MAX_BYTES_READ = 64 * 1024 * 1024 };

struct search {
    struct navigator *navigator;
    struct locations *found;
    struct resolution resolution;
    const struct definition *target; /* the name's best definition, or NULL */
    struct corpus corpus;
    struct aliases aliases;
    struct table definitions; /* every definition of the name, by place */
    /* The files that have a private definition of the name, other than the target. */
    struct table shadowing_files;
    /* The other dialects that define the name, whose files are skipped. */
    VECTOR(const struct dialect *) foreign;
    bool is_caseless; /* the name may be written in any case */
    size_t bytes_read;
    struct buffer key;
};

static const char *key_of(struct search *search, size_t source, const char *path, const struct span *span) {
    buffer_resize(&search->key, 0);
    buffer_append_varint(&search->key, source);
    buffer_append_text(&search->key, path);
    if (span)
        buffer_append(&search->key, span, offsetof(struct span, start[1]));
    return search->key.data;
}

static void put(struct search *search, struct table *table, const struct definition *definition,
                const struct span *span) {
    const char *key = key_of(search, definition->source, definition->path, span);
    table_put(table, arena_copy(&search->navigator->arena, key, search->key.length), search->key.length,
              (void *)definition);
}

static const struct definition *get(struct search *search, const struct table *table, size_t source,
                                    const char *path, const struct span *span) {
    const char *key = key_of(search, source, path, span);
    return table_get(table, key, search->key.length);
}

static void survey_definitions(struct search *search) {
    const definition_list *all = navigator_look_up(search->navigator, search->resolution.name);
    const struct definition *target = search->target;
    const struct code *subject = search->navigator->subject;
    search->is_caseless = subject && (subject->lexemes.names->traits & NAME_CASELESS);
    for (const struct definition *each = all->items; each && each < all->items + all->count; each++) {
        put(search, &search->definitions, each, &each->span);
        const struct name_rule *rule = name_rule_of(each->language);
        search->is_caseless |= !subject && (rule->traits & NAME_CASELESS);
        if (rule->sigils && each->span.length[ENCODING_UTF8] > strlen(search->resolution.name)) {
            struct span after_sigil = each->span;
            after_sigil.start[0]++;
            put(search, &search->definitions, each, &after_sigil);
        }
        if (!subject || !target || each->declaration || each->kind == KIND_IMPORT ||
            (each->source == target->source && string_equal(each->path, target->path)))
            continue;
        if (each->file_scope && kind_is_member(each->kind) == kind_is_member(target->kind) &&
            kind_is_type(each->kind) == kind_is_type(target->kind))
            put(search, &search->shadowing_files, each, NULL);
        const struct dialect *dialect = dialect_of(each->language);
        if (dialect != subject->lexemes.dialect && dialect != dialect_of(target->language) &&
            (!search->foreign.count || search->foreign.items[search->foreign.count - 1] != dialect))
            vector_push(&search->foreign, dialect);
    }
}

/* Sets a location's `mention`. Returns false for the path in an #include, which names no symbol. */
static bool classify(struct search *search, struct location *location, const struct imports *imports,
                     size_t offset, bool textual) {
    const struct definition *definition =
        get(search, &search->definitions, location->source, location->path, &location->span);
    bool in_import = imports_around(imports, (uint32_t)offset);
    location->mention = in_import || (definition && definition->kind == KIND_IMPORT) ? MENTION_IMPORT
                        : !definition || definition->kind == KIND_IMPLEMENTATION     ? MENTION_USE
                        : definition->declaration                                    ? MENTION_DECLARATION
                                                                                     : MENTION_DEFINITION;
    return !(in_import && textual);
}

static bool is_textual(const char *language) {
    const struct module_system *system = module_system_of(language);
    return system && system->textual;
}

static bool alias_holds_at(const struct alias *alias, const struct lexemes *lexemes, size_t index) {
    size_t start = lexeme_at(lexemes, index)->start;
    bool is_qualified = lexeme_is_member(lexemes, index) || lexeme_is(lexemes, index - 1, "::");
    return start >= alias->start && start < alias->end &&
           (alias->end != UINT32_MAX || is_qualified == alias->is_member);
}

/* `alias` is NULL unless `name` is one. */
static void add_from_code(struct search *search, struct code *code, const char *name,
                          const struct alias *alias) {
    struct name_uses name_uses = name_uses_find(code, name);
    const struct binding *local = search->resolution.is_local ? &search->resolution.binding : NULL;
    bool textual = is_textual(code->analysis->language);
    for (size_t i = 0; i < name_uses.words.count; i++) {
        const struct lexeme *word = lexeme_at(&code->lexemes, name_uses.words.items[i]);
        const struct binding *binding = name_uses_binding(&name_uses, code, name_uses.words.items[i]);
        /* An import within a function binds a local, which is the alias itself. */
        if (alias && binding &&
            imports_around(&code->analysis->imports, lexeme_at(&code->lexemes, binding->index)->start))
            binding = NULL;
        if ((local ? !binding || binding->index != local->index : binding != NULL) ||
            (alias && !alias_holds_at(alias, &code->lexemes, name_uses.words.items[i])))
            continue;
        struct location location = {code->source, code->path, code_span(code, word->start, word->end),
                                    MENTION_USE, NULL};
        size_t line_start = word->start - location.span.start[ENCODING_UTF8];
        location.line = search->navigator->request->with_lines ? code->text->data + line_start : NULL;
        if (local)
            location.mention = name_uses.words.items[i] == local->index ? MENTION_DEFINITION : MENTION_USE;
        if (local || classify(search, &location, &code->analysis->imports, word->start, textual))
            locations_add(search->found, location, code->lexemes.length - line_start);
    }
    name_uses_release(&name_uses);
}

/* Whether any occurrence in the file could introduce a local. Most can be ruled out from their line alone. */
static bool may_have_local(const struct grep_file *file, const char *language) {
    bool types_first = syntax_puts_types_first(syntax_of(language));
    for (const struct grep_line *line = file->lines; line < file->lines + file->line_count; line++) {
        for (size_t i = 0; i < line->span_count; i++) {
            size_t before = line->spans[i].start, after = line->spans[i].end;
            while (after < line->length && isblank((unsigned char)line->text[after]))
                after++;
            char next = (char)(after < line->length ? line->text[after] : ' ');
            bool is_member =
                before && line->text[before - 1] == '.' && (before < 2 || line->text[before - 2] != '.');
            if (!strchr("(.-", next) && !is_member && !(types_first && (next == '*' || word_byte(next))))
                return true;
        }
    }
    return false;
}

static bool has_lower_case(const char *name) {
    for (; *name; name++)
        if (!isupper((unsigned char)*name) && !isdigit((unsigned char)*name) && *name != '_')
            return true;
    return false;
}

static void add_by_lexemes(struct search *search, size_t doc_id, const struct grep_file *file,
                           const struct imports *imports) {
    struct buffer text = {0};
    struct analysis analysis = {.language = (char *)corpus_file(&search->corpus, doc_id)->language,
                                .imports = *imports};
    struct code code;
    corpus_read(&search->corpus, doc_id, &text, &analysis.symbols);
    code_init(&code, file->source, file->path, &text, &analysis);
    add_from_code(search, &code, search->resolution.name, NULL);
    search->bytes_read += text.length;
    code_release(&code);
    symbols_release(&analysis.symbols);
    buffer_release(&text);
}

/* Whether a match of the regex is the name by the rule of its own file, and not a part of another. A name
 * such as `==` or `name=`, which only a request by name can have, is beyond the rules. */
static bool is_whole_name(const struct search *search, const struct name_rule *rule,
                          const struct grep_line *line, const struct grep_span *span) {
    const char *name = search->resolution.name;
    struct name_bounds bounds = name_around(rule, line->text, line->length, span->start);
    if (!search->navigator->subject && !name_operator(name) &&
        name_skip(rule, name, strlen(name), 0) < strlen(name))
        return !search->target || name_rule_of(search->target->language) == rule;
    return bounds.start == span->start &&
           name_is(rule, line->text + bounds.start, bounds.end - bounds.start, name);
}

static void add_by_lines(struct search *search, const struct grep_file *file, const struct imports *imports,
                         const char *language) {
    /* A file of no known language is taken to be like that of the definition. */
    const struct name_rule *rule =
        name_rule_of(*language || !search->target ? language : search->target->language);
    bool textual = is_textual(language);
    for (const struct grep_line *line = file->lines; line < file->lines + file->line_count; line++) {
        struct location location = {file->source,
                                    file->path,
                                    {.line = line->number},
                                    MENTION_USE,
                                    search->navigator->request->with_lines ? line->text : NULL};
        for (uint32_t i = 0, counted = 0; i < line->span_count; counted = line->spans[i++].start) {
            utf8_count(line->text + counted, line->spans[i].start - counted, location.span.start);
            memset(location.span.length, 0, sizeof location.span.length);
            utf8_count(line->text + line->spans[i].start, line->spans[i].end - line->spans[i].start,
                       location.span.length);
            if (is_whole_name(search, rule, line, &line->spans[i]) &&
                classify(search, &location, imports, line->offset + line->spans[i].start, textual))
                locations_add(search->found, location, line->length);
        }
    }
}

static bool is_code(const struct search *search, const struct doc_info *file) {
    const struct code *subject = search->navigator->subject;
    const struct dialect *dialect = dialect_of(file->language);
    for (size_t i = 0; i < search->foreign.count; i++)
        if (search->foreign.items[i] == dialect)
            return false;
    if (subject && dialect_covers(subject->lexemes.dialect, subject->path, file->path))
        return true;
    return *file->language ? !(dialect->traits & DIALECT_PROSE) : !subject && *path_extension(file->path);
}

static bool take_file(void *context, size_t doc_id, const struct grep_file *file) {
    struct search *search = context;
    struct navigator *navigator = search->navigator;
    const struct doc_info *listed = corpus_file(&search->corpus, doc_id);
    if (!is_code(search, listed))
        return true;
    struct vertex *vertex =
        file->source == navigator->request->source ? graph_find(navigator->graph, file->path) : NULL;
    const struct imports *imports = vertex ? graph_imports(navigator->graph, vertex) : &(struct imports){0};
    if (imports->list.count)
        aliases_note_vertex(&search->aliases, vertex);
    else
        aliases_note_lines(&search->aliases, file, listed->language);
    if (navigator_is_subject(navigator, file->source, file->path) ||
        get(search, &search->shadowing_files, file->source, file->path, NULL))
        return true;
    /* Only its lexemes tell a notebook's code from its text and outputs. */
    if (string_equal(listed->language, NOTEBOOK_LANGUAGE) ||
        (navigator->subject && search->bytes_read < MAX_BYTES_READ &&
         (search->is_caseless || has_lower_case(search->resolution.name)) &&
         may_have_local(file, listed->language)))
        add_by_lexemes(search, doc_id, file, imports);
    else
        add_by_lines(search, file, imports, listed->language);
    return search->found->list.count <= MAX_REFERENCES;
}

static bool imports_by_name(struct graph *graph, struct vertex *vertex, const char *name) {
    const struct imports *imports = graph_imports(graph, vertex);
    for (size_t i = 0; i < imports->list.count; i++)
        if (string_equal(imports->list.items[i].name, name) ||
            (string_equal(imports->list.items[i].name, IMPORT_ALL) && string_equal(vertex->language, "Rust")))
            return true;
    return false;
}

/* The paths of the files that can see a private definition: its own file, those that #include it, and those
 * that import the name all the same. */
static struct table files_that_see(struct search *search, const struct definition *target) {
    struct graph *graph = search->navigator->graph;
    struct vertex *defining_file =
        target->source == search->navigator->request->source ? graph_find(graph, target->path) : NULL;
    bool textual = is_textual(target->language);
    vertex_list seeing = defining_file
                             ? graph_reach(graph, defining_file, TO_DEPENDENTS, textual ? UINT32_MAX : 1)
                             : (vertex_list){0};
    struct table paths = {0};
    table_put(&paths, target->path, strlen(target->path), search);
    for (size_t i = 0; i < seeing.count; i++)
        if (textual || imports_by_name(graph, seeing.items[i], search->resolution.name))
            table_put(&paths, seeing.items[i]->path, strlen(seeing.items[i]->path), search);
    vector_release(&seeing);
    return paths;
}

static void restrict_to_visible(struct search *search, file_set files) {
    const struct definition *target = search->navigator->subject ? search->target : NULL;
    const struct module_system *system = target ? module_system_of(target->language) : NULL;
    bool is_private = target && target->file_scope && target->kind != KIND_IMPORT;
    if (!is_private &&
        !(system && system->is_private_to_folder && system->is_private_to_folder(search->resolution.name)))
        return;
    struct table paths = is_private ? files_that_see(search, target) : (struct table){0};
    FOR_EACH_FILE (doc_id, &search->corpus, files) {
        const char *path = corpus_file(&search->corpus, doc_id)->path;
        if (corpus_source_of(&search->corpus, doc_id) != target->source ||
            !(is_private ? table_get(&paths, path, strlen(path)) != NULL
                         : path_shares_folder(path, target->path)))
            bitset_remove(files, doc_id);
    }
    table_release(&paths);
}

/* A regex for all that may be the name. The name rule of each file has the last word. */
static struct regex *compile_word(const struct search *search) {
    const char *name = search->resolution.name, *sign = name_operator(name);
    struct buffer pattern = {0};
    buffer_append_text(&pattern, search->is_caseless ? "(?i)(?<!\\w)" : "(?<!\\w)");
    if (sign)
        buffer_append_text(&pattern, "operator *");
    /* Within a sign, only the brackets of `new []` may follow a space. */
    for (const char *at = sign ? sign : name; *at; at++) {
        buffer_append_text(&pattern, sign && *at == '[' ? " *" : "");
        regex_append_quoted(&pattern, (char[]){*at, '\0'});
    }
    buffer_append_text(&pattern, "(?!\\w)");
    struct regex *regex = regex_compile(pattern.data, &(size_t){0}, &(struct error){0});
    buffer_release(&pattern);
    return regex;
}

static bool wants_lines(void *context, size_t source, const char *path) {
    (void)context, (void)source, (void)path;
    return true;
}

static void add_other_files(struct search *search) {
    const struct navigation_request *request = search->navigator->request;
    struct regex *regex = compile_word(search);
    corpus_open(&search->corpus, search->navigator->views, request->sources, request->source_count,
                CORPUS_TEXT, request->cancel);
    file_set files = memory_copy(search->corpus.live, file_set_words(&search->corpus) * sizeof *files);
    restrict_to_visible(search, files);
    if (regex)
        scan_run(&(struct scan){&search->corpus, regex, files, .wants_lines = wants_lines, .found = take_file,
                                .context = search, .code_only = true, .found_reads = true},
                 &(struct grep_plan){0});
    search->found->complete &= corpus_is_complete(&search->corpus);
    free(files);
    corpus_close(&search->corpus);
    regex_destroy(regex);
}

static void add_aliases(struct search *search) {
    struct navigator *navigator = search->navigator;
    if (navigator->subject)
        aliases_note_vertex(&search->aliases, navigator->vertex);
    aliases_follow(&search->aliases);
    for (size_t i = 0; i < search->aliases.list.count && search->found->list.count <= MAX_REFERENCES &&
                       !cancel_requested(navigator->request->cancel);
         i++) {
        const struct alias *alias = &search->aliases.list.items[i];
        struct code *code = navigator_is_subject(navigator, alias->source, alias->path)
                                ? navigator->subject
                                : navigator_code(navigator, alias->source, alias->path);
        if (code)
            add_from_code(search, code, alias->name, alias);
    }
}

static int compare_locations(const void *left, const void *right) {
    const struct location *a = left, *b = right;
    int order = a->source != b->source ? ORDER(a->source, b->source)
                : a->path == b->path   ? 0
                                       : strcmp(a->path, b->path);
    return order                          ? order
           : a->span.line != b->span.line ? ORDER(a->span.line, b->span.line)
                                          : ORDER(a->span.start[0], b->span.start[0]);
}

static bool find(const struct navigation_request *request, bool everywhere, struct locations *found,
                 struct error *error) {
    struct navigator navigator;
    *found = (struct locations){.complete = true};
    if (!navigator_open(&navigator, request, error))
        return false;
    struct site site;
    struct search search = {.navigator = &navigator,
                            .found = found,
                            .aliases = {.navigator = &navigator, .resolution = &search.resolution},
                            .resolution = resolution_of_request(&navigator, SOUGHT_DEFINITION, &site)};
    search.target = search.resolution.definitions.count && !search.resolution.is_module
                        ? &search.resolution.definitions.items[0]
                        : NULL;
    /* Ranking may have fallen back on a private definition that this file cannot see, which the name does not
     * mean. */
    if (search.target && search.target->file_scope && navigator.subject &&
        !navigator_is_subject(&navigator, search.target->source, search.target->path)) {
        struct table seeing = files_that_see(&search, search.target);
        search.target = table_get(&seeing, navigator.subject->path, strlen(navigator.subject->path))
                            ? search.target
                            : NULL;
        table_release(&seeing);
    }
    if (site.name && *site.name) {
        survey_definitions(&search);
        struct alias own = {.end = UINT32_MAX, .is_member = site.qualifier != NO_LEXEME};
        if (navigator.subject)
            add_from_code(&search, navigator.subject, site.name,
                          string_equal(site.name, search.resolution.name) ? NULL : &own);
        if (navigator.subject && everywhere && !string_equal(site.name, search.resolution.name))
            add_from_code(&search, navigator.subject, search.resolution.name, NULL);
        if (everywhere && !search.resolution.is_local) {
            add_other_files(&search);
            add_aliases(&search);
        }
    }
    vector_sort_unique(&found->list, compare_locations);
    found->complete &= found->list.count <= MAX_REFERENCES && navigator_is_complete(&navigator);
    found->list.count = MINIMUM(found->list.count, (size_t)MAX_REFERENCES);
    aliases_release(&search.aliases);
    resolution_release(&search.resolution);
    table_release(&search.definitions);
    table_release(&search.shadowing_files);
    vector_release(&search.foreign);
    buffer_release(&search.key);
    return navigator_close(&navigator, error);
}

bool find_references(const struct navigation_request *request, struct locations *found, struct error *error) {
    return find(request, true, found, error);
}

bool find_highlights(const struct navigation_request *request, struct locations *found, struct error *error) {
    return find(request, false, found, error);
}
