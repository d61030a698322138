#include "index/nav/resolve/navigator.h"

#include "index/analyze/language.h"
#include "index/base/os/path.h"
#include "index/source/decode.h"
#include "index/source/document.h"
#include "index/store/files.h"

#include <assert.h>
#include <strings.h>

enum { ANALYSIS_MILLISECONDS = 10000 };

struct loaded_file {
    int64_t id; /* 0 for an unsaved buffer */
    const struct buffer *text;
    const struct analysis *analysis;
    struct buffer stored_text;
    struct analysis stored_analysis;
    struct code code;
};

static struct table_entry *claim_file(struct navigator *navigator, size_t source, const char *path) {
    char *key = string_format("%zu/%s", source, path);
    struct table_entry *entry = table_claim(&navigator->files, key, strlen(key));
    if (!entry->value)
        entry->key = arena_copy_text(&navigator->arena, key);
    free(key);
    return entry;
}

static struct loaded_file *load(struct navigator *navigator, size_t source, const char *path) {
    assert(source < navigator->request->source_count);
    struct table_entry *entry = claim_file(navigator, source, path);
    if (entry->value)
        return entry->value;
    struct loaded_file *file = entry->value = arena_allocate(&navigator->arena, sizeof *file);
    const struct view *view = &navigator->views[source];
    for (size_t i = 0; i < view->unsaved_buffers.count; i++)
        if (string_equal(view->unsaved_buffers.items[i]->path, path))
            *file = (struct loaded_file){.text = &view->unsaved_buffers.items[i]->text,
                                         .analysis = &view->unsaved_buffers.items[i]->analysis};
    struct file_place place;
    if (!file->text && view->snapshot.database && files_find(view->snapshot.database, path, &place)) {
        *file = (struct loaded_file){.id = place.id, .text = &file->stored_text};
        pages_read(view->snapshot.database, place.id, 0, PAGE_LIMIT, &file->stored_text, NULL);
    }
    return file;
}

const struct buffer *navigator_text(struct navigator *navigator, size_t source, const char *path) {
    return load(navigator, source, path)->text;
}

struct code *navigator_code(struct navigator *navigator, size_t source, const char *path) {
    struct loaded_file *file = load(navigator, source, path);
    if (file->id && !file->analysis) {
        struct database *database = navigator->views[source].snapshot.database;
        struct vertex_row row;
        pages_read(database, file->id, 0, PAGE_LIMIT, NULL, &file->stored_analysis.symbols);
        if (vertices_next(database, vertices_at(database, path), &row)) {
            file->stored_analysis.language = string_copy(row.language);
            struct buffer packed = vertices_imports(database, row.id);
            imports_unpack(&file->stored_analysis.imports, packed.data, packed.length);
        }
        file->analysis = &file->stored_analysis;
    }
    if (file->analysis && !file->code.text)
        code_init(&file->code, source, arena_copy_text(&navigator->arena, path), file->text, file->analysis);
    return file->analysis ? &file->code : NULL;
}

static bool read_subject(struct navigator *navigator) {
    const struct navigation_request *request = navigator->request;
    const char *root = navigator->views[request->source].workspace->root;
    if (request->text) {
        buffer_append(&navigator->text, request->text->data, request->text->length);
        decode_text(&navigator->text);
        return true;
    }
    struct document document;
    struct index_settings settings = overlay_settings(navigator->views[request->source].workspace->overlay);
    document_read(&document,
                  *request->path == '/' ? ""
                  : root                ? root
                                        : "/",
                  request->path, settings.max_file_size, settings.encoding, FILE_REFUSE_LINKS);
    index_settings_release(&settings);
    navigator->text = document.text;
    return document.state == DOCUMENT_TEXT;
}

/* Loads the request's file. If the index has another version of it, or none, the request's version is
 * analyzed now. */
static void open_subject(struct navigator *navigator) {
    const struct navigation_request *request = navigator->request;
    struct loaded_file *file = load(navigator, request->source, request->path);
    bool is_known = file->text;
    if (!read_subject(navigator))
        return;
    if (!is_known || file->text->length != navigator->text.length ||
        strcmp(buffer_text(file->text), buffer_text(&navigator->text)) != 0) {
        struct unsaved_buffer *unsaved_buffer = overlay_create_private(
            navigator->views[request->source].workspace->overlay, request->path, &navigator->text);
        vector_push(&navigator->private_buffers, unsaved_buffer);
        overlay_analyze(unsaved_buffer);
        if (!overlay_await(unsaved_buffer, clock_now() + ANALYSIS_MILLISECONDS, request->cancel) ||
            !unsaved_buffer->admitted)
            return;
        file->text = &unsaved_buffer->text;
        file->analysis = &unsaved_buffer->analysis;
        graph_add_unsaved_buffer(navigator->graph, unsaved_buffer->path, &unsaved_buffer->analysis, is_known);
    }
    struct code *code = navigator_code(navigator, request->source, request->path);
    navigator->vertex = graph_find(navigator->graph, request->path);
    if (navigator->vertex &&
        language_is_chosen(&request->languages, code->analysis->language, request->path)) {
        navigator->subject = code;
        navigator->offset = code_offset(code, request->line, request->column, request->encoding);
    }
}

bool navigator_open(struct navigator *navigator, const struct navigation_request *request,
                    struct error *error) {
    *navigator = (struct navigator){.request = request};
    navigator->views = views_open(request->sources, request->source_count, request->cancel, error);
    if (!navigator->views)
        return false;
    navigator->segments = searched_segments_of(
        navigator->views, request->sources, request->source_count,
        &(struct user_place){request->source, request->path ? request->path : request->folder,
                             !request->path});
    navigator->graph = view_graph(&navigator->views[request->source]);
    if (request->path)
        open_subject(navigator);
    return true;
}

bool navigator_close(struct navigator *navigator, struct error *error) {
    const struct navigation_request *request = navigator->request;
    if (!navigator->views)
        return false;
    size_t position = 0;
    for (struct loaded_file *file; (file = table_next(&navigator->files, &position));) {
        code_release(&file->code);
        buffer_release(&file->stored_text);
        analysis_release(&file->stored_analysis);
    }
    position = 0;
    for (definition_list *list; (list = table_next(&navigator->names, &position));)
        vector_release(list);
    table_release(&navigator->files);
    table_release(&navigator->names);
    graph_destroy(navigator->graph);
    searched_segments_release(&navigator->segments);
    overlay_release_buffers(navigator->views[request->source].workspace->overlay,
                            &navigator->private_buffers);
    buffer_release(&navigator->text);
    arena_release(&navigator->arena);
    return views_close(navigator->views, request->source_count, error) &&
           (!cancel_requested(request->cancel) || error_set(error, ERROR_CANCELLED, "cancelled"));
}

bool navigator_is_subject(const struct navigator *navigator, size_t source, const char *path) {
    return navigator->subject && source == navigator->subject->source &&
           strcmp(path, navigator->subject->path) == 0;
}

bool navigator_is_complete(const struct navigator *navigator) {
    bool complete = graph_is_complete(navigator->graph);
    for (size_t i = 0; i < navigator->request->source_count; i++)
        complete &= navigator->views[i].complete;
    return complete;
}

static void add_entry(struct navigator *navigator, const struct searched_segment *searched,
                      const struct partition *partition, struct entry_reader *reader, definition_list *list) {
    for (struct occurrence found; segment_next_occurrence(&searched->view, &reader->occurrences, &found);) {
        const char *path = segment_path(searched->view.segment, found.slot);
        if (!navigator_is_subject(navigator, searched->source, path) &&
            !view_is_overlaid(navigator->views, navigator->request->source_count, searched->source, path))
            vector_push(list, (struct definition){searched->source, path,
                                                  segment_language(searched->view.segment, found.slot),
                                                  reader->container, found.span, (enum kind)partition->kind,
                                                  partition->traits & TRAIT_DECLARATION, found.file_scope,
                                                  partition_file_class(partition),
                                                  &searched->impacts.files[found.slot]});
    }
}

static void add_partition(struct navigator *navigator, const struct searched_segment *searched,
                          const struct partition *partition, const char *name, definition_list *list) {
    struct entry_reader reader;
    int order = 0;
    for (uint32_t block = segment_seek(searched->view.segment, partition, name);
         order <= 0 && block < partition->end_block; block++) {
        entry_reader_init(&reader, searched->view.segment, partition, block);
        while (entry_reader_next(&reader) && (order = strcmp(reader.name, name)) <= 0)
            if (!order)
                add_entry(navigator, searched, partition, &reader, list);
    }
}

/* Adds the symbols that are spelled exactly as `name`. */
static void add_spelling(struct navigator *navigator, const char *name, definition_list *list) {
    const struct code *subject = navigator->subject;
    for (size_t i = 0; subject && i < subject->analysis->symbols.list.count; i++) {
        const struct symbol *symbol = &subject->analysis->symbols.list.items[i];
        if (!kind_is_local(symbol->kind) && strcmp(symbol->name, name) == 0)
            vector_push(list, (struct definition){subject->source, subject->path, navigator->vertex->language,
                                                  symbol->container, symbol->span, symbol->kind,
                                                  symbol->declaration, symbol->file_scope, FILE_CLASS_SOURCE,
                                                  NULL});
    }
    unsigned traits = segment_traits_of_name(name);
    for (size_t i = 0; i < navigator->segments.list.count; i++) {
        const struct searched_segment *searched = &navigator->segments.list.items[i];
        const struct segment *segment = searched->view.segment;
        for (const struct partition *partition = segment->partitions;
             partition < segment->partitions + segment->partition_count; partition++)
            if ((partition->traits & (TRAIT_CAPITALS | TRAIT_DECORATED)) == traits &&
                !kind_is_local((enum kind)partition->kind))
                add_partition(navigator, searched, partition, name, list);
    }
}

static void note_spelling(string_list *spellings, const char *spelling, const char *name) {
    if (strcasecmp(spelling, name) == 0 && strcmp(spelling, name) != 0 &&
        !string_list_has(spellings, spelling))
        string_list_add(spellings, spelling);
}

/* Adds the symbols that differ from `name` in case, in the languages that ignore it. */
static void add_other_cases(struct navigator *navigator, const char *name, definition_list *list) {
    enum { SEARCHED = 200 };
    const struct code *subject = navigator->subject;
    string_list spellings = {0};
    struct symbol_hits hits = {0};
    symbol_search(&navigator->segments, name,
                  (struct symbol_search_options){SEARCHED, .is_strict = true, .kinds = ~KIND_BIT(KIND_LOCAL),
                                                 .cancel = navigator->request->cancel},
                  &hits);
    for (size_t i = 0; i < hits.list.count; i++)
        note_spelling(&spellings, hits.list.items[i].name, name);
    for (size_t i = 0; subject && i < subject->analysis->symbols.list.count; i++)
        note_spelling(&spellings, subject->analysis->symbols.list.items[i].name, name);
    size_t kept = list->count;
    for (size_t i = 0; i < spellings.count; i++)
        add_spelling(navigator, spellings.items[i], list);
    for (size_t i = kept; i < list->count; i++)
        if (name_rule_of(list->items[i].language)->traits & NAME_CASELESS)
            list->items[kept++] = list->items[i];
    list->count = kept;
    symbol_hits_release(&hits);
    string_list_release(&spellings);
}

/* Adds the symbols that have a sigil before `name`, in the languages that have sigils. */
static void add_with_sigils(struct navigator *navigator, const char *name, definition_list *list) {
    size_t kept = list->count;
    for (const char *sigil = NAME_SIGILS; *sigil; sigil++) {
        char *spelling = string_format("%c%s", *sigil, name);
        add_spelling(navigator, spelling, list);
        free(spelling);
    }
    for (size_t i = kept; i < list->count; i++)
        if (name_rule_of(list->items[i].language)->sigils)
            list->items[kept++] = list->items[i];
    list->count = kept;
}

const char *navigator_name(struct navigator *navigator, const char *written, size_t length) {
    char *name = memcpy(arena_allocate(&navigator->arena, length + 2), written, length);
    name[length] = '\0';
    if (!navigator->subject || (navigator->subject->lexemes.names->traits & NAME_OPERATORS))
        name_normalize(name);
    return name;
}

const definition_list *navigator_look_up(struct navigator *navigator, const char *name) {
    definition_list *list = table_get(&navigator->names, name, strlen(name));
    if (list)
        return list;
    list = arena_allocate(&navigator->arena, sizeof *list);
    table_put(&navigator->names, arena_copy_text(&navigator->arena, name), strlen(name), list);
    add_spelling(navigator, name, list);
    const struct name_rule *rule = navigator->subject ? navigator->subject->lexemes.names : NULL;
    if (*name && (!rule || (rule->traits & NAME_CASELESS)))
        add_other_cases(navigator, name, list);
    if (!rule || rule->sigils)
        add_with_sigils(navigator, name, list);
    return list;
}
