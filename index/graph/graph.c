#include "index/graph/graph.h"

#include "index/analyze/exports.h"
#include "index/store/files.h"

#include <assert.h>

/* A search for dependents resolves up to this many stale files for itself. */
enum { MAX_STALE = 2000 };

struct graph {
    struct finder finder;
    struct database *database;
    struct table by_path, by_id;
    struct table found; /* words to known_files */
    vertex_list unstored, reached;
    vertex_list unverified; /* vertices whose edges may differ from the stored ones */
    bool has_loaded_stale, complete;
    id_list lookup_keys; /* of the vertex that is being resolved */
    struct arena arena;
};

static struct vertex *add_vertex(struct graph *graph, const char *path) {
    struct vertex *vertex = arena_allocate(&graph->arena, sizeof *vertex);
    vertex->path = arena_copy_text(&graph->arena, path);
    table_put(&graph->by_path, vertex->path, strlen(path), vertex);
    return vertex;
}

static struct vertex *take_row(struct graph *graph, const struct vertex_row *row) {
    struct vertex *vertex = table_get(&graph->by_id, &row->id, sizeof row->id);
    if (vertex)
        return vertex;
    vertex = add_vertex(graph, row->path);
    vertex->id = row->id;
    vertex->language = arena_copy_text(&graph->arena, row->language);
    vertex->label = arena_copy_text(&graph->arena, row->label);
    vertex->stale = row->stale;
    vertex->stored_edges = (struct buffer){
        arena_copy(&graph->arena, buffer_text(&row->edges), row->edges.length), row->edges.length, 0};
    table_put(&graph->by_id, &vertex->id, sizeof vertex->id, vertex);
    return vertex;
}

static vertex_list take_rows(struct graph *graph, sqlite3_stmt *rows) {
    vertex_list list = {0};
    for (struct vertex_row row; vertices_next(graph->database, rows, &row);)
        vector_push(&list, take_row(graph, &row));
    return list;
}

/* Loads a list of vertices; `query` is one of the functions of vertices.h that select rows. */
#define LOAD(graph, query, ...)                                                                              \
    ((graph)->database ? take_rows(graph, query((graph)->database, ##__VA_ARGS__)) : (vertex_list){0})

static struct vertex *take_first(vertex_list list) {
    struct vertex *vertex = list.count ? list.items[0] : NULL;
    vector_release(&list);
    return vertex;
}

struct vertex *graph_find(struct graph *graph, const char *path) {
    struct vertex *vertex = table_get(&graph->by_path, path, strlen(path));
    return vertex ? vertex : take_first(LOAD(graph, vertices_at, path));
}

static int compare_paths(const void *a, const void *b) {
    return strcmp((*(struct vertex *const *)a)->path, (*(struct vertex *const *)b)->path);
}

static void add_all(vertex_list *list, const vertex_list *more) {
    for (size_t i = 0; i < more->count; i++)
        vector_push(list, more->items[i]);
}

vertex_list graph_all(struct graph *graph) {
    vertex_list all = LOAD(graph, vertices_all);
    add_all(&all, &graph->unstored);
    vector_sort_unique(&all, compare_paths);
    return all;
}

vertex_list graph_stale(struct graph *graph, size_t limit) {
    return LOAD(graph, vertices_stale, (int64_t)limit);
}

const struct imports *graph_imports(struct graph *graph, struct vertex *vertex) {
    if (vertex->unsaved_analysis)
        return &vertex->unsaved_analysis->imports;
    struct buffer packed =
        vertex->has_imports ? (struct buffer){0} : vertices_imports(graph->database, vertex->id);
    if (!imports_unpack(&vertex->imports, packed.data, packed.length))
        database_damaged(graph->database, "imports");
    vertex->has_imports = true;
    return &vertex->imports;
}

static bool is_found_under(const struct vertex *vertex, const char *word, size_t length) {
    struct file_words words = modules_words_of(vertex->path, vertex->language);
    for (size_t i = 0; i < words.count; i++)
        if (words.lengths[i] == length && memcmp(words.starts[i], word, length) == 0)
            return true;
    return false;
}

static const known_files *find_files(struct finder *finder, const char *word, size_t length) {
    struct graph *graph = (struct graph *)finder;
    int64_t key = vertices_word_key(word, length);
    vector_push(&graph->lookup_keys, key);
    known_files *files = table_get(&graph->found, word, length);
    if (files)
        return files;
    vertex_list list = LOAD(graph, vertices_with_word_key, key);
    add_all(&list, &graph->unstored);
    vector_sort_unique(&list, compare_paths);
    files = arena_allocate(&graph->arena, sizeof *files);
    files->items = arena_allocate(&graph->arena, list.count * sizeof *files->items);
    for (size_t i = 0; i < list.count; i++)
        if (is_found_under(list.items[i], word, length))
            files->items[files->count++] = (struct known_file){list.items[i]->path, list.items[i]->label};
    table_put(&graph->found, arena_copy(&graph->arena, word, length), length, files);
    vector_release(&list);
    return files;
}

struct export_collector {
    struct table *names;
    struct arena *arena;
};

static void collect_export(void *context, const char *name) {
    struct export_collector *into = context;
    table_put(into->names, arena_copy_text(into->arena, name), strlen(name), into->names);
}

static bool has_export(struct finder *finder, const char *path, const char *name) {
    struct graph *graph = (struct graph *)finder;
    struct vertex *vertex = graph_find(graph, path);
    vector_push(&graph->lookup_keys, vertices_exports_key(path));
    if (vertex && !vertex->exports.count) {
        struct export_collector into = {&vertex->exports, &graph->arena};
        struct analysis stored = {.language = (char *)vertex->language,
                                  .imports = *graph_imports(graph, vertex)};
        struct file_place place;
        if (!vertex->unsaved_analysis && files_find(graph->database, path, &place))
            pages_read(graph->database, place.id, 0, PAGE_LIMIT, NULL, &stored.symbols);
        /* The empty name marks the table as loaded, so that a file without exports is not read again. */
        collect_export(&into, "");
        exports_each(vertex->unsaved_analysis ? vertex->unsaved_analysis : &stored, collect_export, &into);
        symbols_release(&stored.symbols);
    }
    return vertex && table_get(&vertex->exports, name, strlen(name));
}

struct graph *graph_create(struct database *database) {
    struct graph *graph = memory_allocate(1, sizeof *graph);
    *graph = (struct graph){.finder = {find_files, has_export}, .database = database, .complete = true};
    return graph;
}

void graph_destroy(struct graph *graph) {
    if (!graph)
        return;
    size_t position = 0;
    for (struct vertex *vertex; (vertex = table_next(&graph->by_path, &position));) {
        vector_release(&vertex->edges);
        vector_release(&vertex->lookup_keys);
        imports_release(&vertex->imports);
        table_release(&vertex->exports);
    }
    table_release(&graph->by_path);
    table_release(&graph->by_id);
    table_release(&graph->found);
    vector_release(&graph->unstored);
    vector_release(&graph->reached);
    vector_release(&graph->unverified);
    vector_release(&graph->lookup_keys);
    arena_release(&graph->arena);
    free(graph);
}

static void add_unverified(struct graph *graph, vertex_list list) {
    for (size_t i = 0; i < list.count; i++)
        list.items[i]->stale = true;
    add_all(&graph->unverified, &list);
    vector_release(&list);
}

struct vertex *graph_add_unsaved_buffer(struct graph *graph, const char *path,
                                        const struct analysis *analysis, bool importable) {
    assert(!graph->found.count && !graph->has_loaded_stale && !graph->reached.count);
    struct vertex *vertex = graph_find(graph, path);
    const char *label = analysis->imports.label ? analysis->imports.label : "";
    bool changes_lookups = importable && (!vertex || !string_equal(vertex->label, label));
    if (!vertex) {
        vertex = add_vertex(graph, path);
        if (importable)
            vector_push(&graph->unstored, vertex);
    }
    vertex->language = analysis->language ? analysis->language : "";
    vertex->label = label;
    vertex->unsaved_analysis = analysis;
    vertex->stale = true;
    vector_push(&graph->unverified, vertex);
    int64_t keys[2];
    for (size_t i = changes_lookups ? vertices_keys_of(path, vertex->language, keys) : 0; i-- > 0;)
        add_unverified(graph, LOAD(graph, vertices_that_looked_up, keys[i]));
    add_unverified(graph, LOAD(graph, vertices_that_looked_up, vertices_exports_key(path)));
    return vertex;
}

struct import_targets graph_resolve(struct graph *graph, const struct vertex *from,
                                    const struct import *import) {
    const struct module_system *system = module_system_of(from->language);
    struct import_targets found = {0};
    if (system && *import->module)
        system->resolve(&graph->finder, from->path, import, &found);
    return found;
}

static void resolve_all(struct graph *graph, struct vertex *vertex) {
    const struct imports *imports = graph_imports(graph, vertex);
    graph->lookup_keys.count = 0;
    for (size_t i = 0; i < imports->list.count; i++) {
        struct import_targets found = graph_resolve(graph, vertex, &imports->list.items[i]);
        for (size_t j = 0; j < found.paths.count; j++)
            if (!string_equal(found.paths.items[j], vertex->path))
                vector_push(&vertex->edges, graph_find(graph, found.paths.items[j]));
        vector_release(&found.paths);
    }
    vector_sort_unique(&vertex->edges, compare_paths);
    vertex->lookup_keys = graph->lookup_keys;
    graph->lookup_keys = (id_list){0};
}

static vertex_list load_edges(struct graph *graph, const struct vertex *vertex) {
    vertex_list edges = {0};
    for (struct cursor cursor = cursor_over(vertex->stored_edges.data, vertex->stored_edges.length);
         cursor_has_more(&cursor);) {
        int64_t id = (int64_t)cursor_varint(&cursor);
        struct vertex *target = table_get(&graph->by_id, &id, sizeof id);
        target = target ? target : take_first(LOAD(graph, vertices_with_id, id));
        if (target)
            vector_push(&edges, target);
    }
    return edges;
}

const vertex_list *graph_edges(struct graph *graph, struct vertex *vertex) {
    if (!vertex->has_edges && vertex->stale)
        resolve_all(graph, vertex);
    else if (!vertex->has_edges)
        vertex->edges = load_edges(graph, vertex);
    vertex->has_edges = true;
    return &vertex->edges;
}

static int compare_ids(const void *a, const void *b) {
    return ORDER(*(const int64_t *)a, *(const int64_t *)b);
}

void graph_store_edges(struct graph *graph, struct vertex *vertex) {
    id_list edges = {0};
    for (size_t i = 0; i < graph_edges(graph, vertex)->count; i++)
        vector_push(&edges, vertex->edges.items[i]->id);
    vector_sort_unique(&vertex->lookup_keys, compare_ids);
    vertices_store_edges(graph->database, vertex->id, &edges, &vertex->lookup_keys);
    vector_release(&vertex->lookup_keys);
    vector_release(&edges);
    imports_release(&vertex->imports);
    vertex->has_imports = false;
}

static void load_stale(struct graph *graph) {
    if (graph->has_loaded_stale)
        return;
    vertex_list stale = graph_stale(graph, MAX_STALE);
    graph->has_loaded_stale = true;
    graph->complete = stale.count < MAX_STALE;
    add_unverified(graph, stale);
}

static bool depends_on(struct graph *graph, struct vertex *vertex, const struct vertex *target) {
    struct cursor cursor =
        cursor_over(vertex->stored_edges.data, vertex->stale ? 0 : vertex->stored_edges.length);
    while (cursor_has_more(&cursor))
        if ((int64_t)cursor_varint(&cursor) == target->id)
            return true;
    for (size_t i = 0; vertex->stale && i < graph_edges(graph, vertex)->count; i++)
        if (vertex->edges.items[i] == target)
            return true;
    return false;
}

vertex_list graph_dependents(struct graph *graph, struct vertex *vertex) {
    load_stale(graph);
    /* A vertex with an edge to a file has looked up one of that file's keys. */
    vertex_list list = {0};
    int64_t keys[2];
    for (size_t i = vertices_keys_of(vertex->path, vertex->language, keys); i-- > 0;) {
        vertex_list candidates = LOAD(graph, vertices_that_looked_up, keys[i]);
        add_all(&list, &candidates);
        vector_release(&candidates);
    }
    add_all(&list, &graph->unverified);
    size_t kept = 0;
    for (size_t i = 0; i < list.count; i++)
        if (depends_on(graph, list.items[i], vertex))
            list.items[kept++] = list.items[i];
    list.count = kept;
    vector_sort_unique(&list, compare_paths);
    return list;
}

vertex_list graph_reach(struct graph *graph, struct vertex *start, enum direction direction, unsigned steps) {
    vertex_list *reached = &graph->reached, copy = {0};
    while (reached->count)
        reached->items[--reached->count]->depth = 0;
    start->depth = 1;
    vector_push(reached, start);
    for (size_t i = 0; i < reached->count && reached->items[i]->depth <= steps; i++) {
        struct vertex *vertex = reached->items[i];
        vertex_list dependents =
            direction == TO_DEPENDENTS ? graph_dependents(graph, vertex) : (vertex_list){0};
        const vertex_list *next = direction == TO_DEPENDENTS ? &dependents : graph_edges(graph, vertex);
        for (size_t j = 0; next->items && j < next->count; j++) {
            if (!next->items[j]->depth) {
                next->items[j]->depth = vertex->depth + 1;
                vector_push(reached, next->items[j]);
            }
        }
        vector_release(&dependents);
    }
    add_all(&copy, reached);
    return copy;
}

bool graph_is_complete(const struct graph *graph) {
    return graph->complete;
}

bool graph_is_as_stored(struct graph *graph) {
    load_stale(graph);
    bool same = graph->database && graph->complete;
    for (size_t i = 0; same && i < graph->unverified.count; i++) {
        vertex_list stored = load_edges(graph, graph->unverified.items[i]);
        const vertex_list *edges = graph_edges(graph, graph->unverified.items[i]);
        same = stored.count == edges->count &&
               (!stored.count ||
                memcmp(stored.items, edges->items, stored.count * sizeof(struct vertex *)) == 0);
        vector_release(&stored);
    }
    return same;
}
