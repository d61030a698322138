/* Lists the part of the import graph that a dependency request asks for. */
#include "index/analyze/exports.h"
#include "index/nav/resolve/navigator.h"

static void add_export(void *list, const char *name) {
    string_list_add(list, name);
}

static void describe_file(struct navigator *navigator, struct vertex *vertex, struct dependencies *found) {
    struct code *code = navigator_code(navigator, 0, vertex->path);
    const struct imports *imports = code ? &code->analysis->imports : &(struct imports){0};
    for (size_t i = 0; i < imports->list.count; i++) {
        const struct import *import = &imports->list.items[i];
        struct import_targets import_targets = graph_resolve(navigator->graph, vertex, import);
        bool is_repeat =
            found->unresolved.count &&
            string_equal(found->unresolved.items[found->unresolved.count - 1].module, import->module);
        if (*import->module && !import_targets.paths.count && !is_repeat)
            vector_push(&found->unresolved, (struct unresolved_import){
                                                arena_copy_text(&found->arena, import->module),
                                                code_span(code, import->module_start, import->module_end)});
        vector_release(&import_targets.paths);
    }
    string_list names = {0};
    if (code)
        exports_each(code->analysis, add_export, &names);
    string_list_sort(&names);
    for (size_t i = 0; i < names.count; i++)
        if (!i || !string_equal(names.items[i], names.items[i - 1]))
            string_list_add(&found->exports, names.items[i]);
    string_list_release(&names);
}

/* The files of the whole graph that import or are imported; the others are of no interest. */
static vertex_list list_linked(struct graph *graph) {
    vertex_list all = graph_all(graph);
    for (size_t i = 0; i < all.count; i++) {
        const vertex_list *edges = graph_edges(graph, all.items[i]);
        all.items[i]->depth |= edges->count > 0;
        for (size_t j = 0; j < edges->count; j++)
            edges->items[j]->depth = 1;
    }
    size_t kept = 0;
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i]->depth)
            all.items[kept++] = all.items[i];
    all.count = kept;
    return all;
}

static void add_files(struct graph *graph, const ordered_list *files, struct dependencies *found) {
    for (size_t i = 0; i < files->count; i++)
        files->items[i].vertex->order_index = (unsigned)i;
    for (size_t i = 0; i < files->count; i++) {
        struct vertex *vertex = files->items[i].vertex;
        const vertex_list *edges = graph_edges(graph, vertex);
        struct dependency file = {arena_copy_text(&found->arena, vertex->path), vertex->depth - 1,
                                  files->items[i].group,
                                  arena_allocate(&found->arena, edges->count * sizeof *file.edges), 0};
        for (size_t j = 0; j < edges->count; j++)
            if (edges->items[j]->depth)
                file.edges[file.edge_count++] = edges->items[j]->order_index;
        vector_push(&found->list, file);
    }
}

static void add_graph(struct navigator *navigator, const struct dependency_request *request,
                      struct vertex *vertex, struct dependencies *found) {
    const struct view *view = navigator->views;
    vertex_list vertices =
        vertex ? graph_reach(navigator->graph, vertex, request->reverse ? TO_DEPENDENTS : TO_DEPENDENCIES,
                             request->transitive ? UINT32_MAX : 1)
               : list_linked(navigator->graph);
    ordered_list files = request->ordered ? order_in_whole(&view->workspace->order, navigator->graph,
                                                           view->snapshot.database, &vertices)
                                          : (ordered_list){0};
    for (size_t i = 0; !request->ordered && i < vertices.count; i++)
        vector_push(&files, (struct ordered_vertex){vertices.items[i], 0});
    add_files(navigator->graph, &files, found);
    vector_release(&files);
    vector_release(&vertices);
}

bool find_dependencies(const struct dependency_request *request, struct dependencies *found,
                       struct error *error) {
    struct navigation_request whole = {request->source, 1, .cancel = request->cancel};
    struct navigator navigator;
    *found = (struct dependencies){0};
    if (!navigator_open(&navigator, &whole, error))
        return false;
    struct vertex *vertex = request->path ? graph_find(navigator.graph, request->path) : NULL;
    if (vertex)
        describe_file(&navigator, vertex, found);
    if (vertex || !request->path)
        add_graph(&navigator, request, vertex, found);
    found->complete = navigator_is_complete(&navigator);
    return navigator_close(&navigator, error) &&
           (vertex || !request->path ||
            error_set(error, ERROR_INVALID, "%s is not a text file in the index", request->path));
}

void dependencies_release(struct dependencies *dependencies) {
    vector_release(&dependencies->list);
    vector_release(&dependencies->unresolved);
    string_list_release(&dependencies->exports);
    arena_release(&dependencies->arena);
}
