/* The import graph of one workspace at one moment, read from the store as far as it is walked. What the
 * store has not resolved yet is resolved here, so the edges are never stale. For one thread. */
#pragma once

#include "index/analyze/analyzer.h"
#include "index/analyze/imports/modules.h"
#include "index/store/graph/vertices.h"

typedef VECTOR(struct vertex *) vertex_list;

struct vertex {
    int64_t id;                          /* 0 if it is not stored */
    const char *path, *language, *label; /* the label is as in struct imports, or "" */
    unsigned depth; /* one more than the distance in the latest graph_reach(); 0 if not reached */
    unsigned order_index, order_low; /* scratch space for order.c, as is `is_pending` */
    bool is_pending;

    /* Private. */
    bool stale, has_edges, has_imports;
    struct buffer stored_edges;
    vertex_list edges;
    id_list lookup_keys;
    struct imports imports;
    const struct analysis *unsaved_analysis;
    struct table exports;
};

struct graph;

/* `database` may be NULL, for an empty graph. Every vertex and string that the graph returns lives as long as
 * the graph. */
struct graph *graph_create(struct database *database);
void graph_destroy(struct graph *graph);
/* Puts an unsaved buffer in its file's place. Call it before any import is resolved or any edge is followed.
 * Unless `importable`, no other file can import a file that is not stored. The arguments must outlive the
 * graph. */
struct vertex *graph_add_unsaved_buffer(struct graph *graph, const char *path,
                                        const struct analysis *analysis, bool importable);

/* Finds the vertex of a root-relative path; NULL if there is no such text file. */
struct vertex *graph_find(struct graph *graph, const char *path);
/* Returns every vertex, by path. The caller releases this list, and every other that is returned by value. */
vertex_list graph_all(struct graph *graph);
/* Returns up to `limit` of the vertices that the store has yet to resolve. */
vertex_list graph_stale(struct graph *graph, size_t limit);

const struct imports *graph_imports(struct graph *graph, struct vertex *vertex);
/* Resolves one import, which need not be one that the file `from` has. The caller releases the vector of
 * paths. */
struct import_targets graph_resolve(struct graph *graph, const struct vertex *from,
                                    const struct import *import);
/* The vertices that `vertex` imports, by path. The graph owns the list. */
const vertex_list *graph_edges(struct graph *graph, struct vertex *vertex);
/* Resolves a stale vertex and stores its edges. Needs a write transaction. */
void graph_store_edges(struct graph *graph, struct vertex *vertex);
/* The vertices that import `vertex`, by path. */
vertex_list graph_dependents(struct graph *graph, struct vertex *vertex);

enum direction { TO_DEPENDENCIES, TO_DEPENDENTS };

/* Searches breadth first. Returns `start` and all that it leads to in at most `steps`, nearest first, and
 * sets their `depth`. */
vertex_list graph_reach(struct graph *graph, struct vertex *start, enum direction direction, unsigned steps);

/* False once dependents may have been missed, since too much of the store is waiting to be resolved. */
bool graph_is_complete(const struct graph *graph);
/* Whether all the edges are the stored ones. */
bool graph_is_as_stored(struct graph *graph);
