/* The import graph of one workspace at one moment, read from the store as far as it is walked. What the
 * store has not resolved yet is resolved here, so the edges are never stale. For one thread. */
#pragma once

#include "index/analyze/analyzer.h"
#include "index/analyze/imports/modules.h"
#include "index/store/graph/vertices.h"

typedef VECTOR(struct vertex *) vertex_list;

struct vertex {
    int64_t id; /* 0 if it is not stored */
    const char *path, *language, *label;
    unsigned depth; /* one more than its distance in the latest graph_reach(); 0 if that did not come by */
    unsigned order_index, order_low; /* for order.c */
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

/* `database` may be NULL. Everything that the graph gives lives as long as it does. */
struct graph *graph_create(struct database *database);
void graph_destroy(struct graph *graph);
/* Has a buffer take its file's place; call it before anything else. Unless `importable`, no other file
 * learns of it. The arguments must outlive the graph. */
struct vertex *graph_stand_in(struct graph *graph, const char *path, const struct analysis *analysis,
                              bool importable);

/* NULL if there is no such text file. */
struct vertex *graph_find(struct graph *graph, const char *path);
/* Every file, by path. The caller releases this list, as every other that is returned by value. */
vertex_list graph_all(struct graph *graph);
/* Some of those that the store has yet to resolve. */
vertex_list graph_stale(struct graph *graph, size_t limit);

const struct imports *graph_imports(struct graph *graph, struct vertex *vertex);
/* Where one import leads, which need not be one that the file has. The caller releases the paths. */
struct import_targets graph_resolve(struct graph *graph, const struct vertex *from,
                                    const struct import *import);
/* Its dependencies, by path. */
const vertex_list *graph_edges(struct graph *graph, struct vertex *vertex);
/* Stores the edges of a stale one. Needs a transaction. */
void graph_settle(struct graph *graph, struct vertex *vertex);
/* Those with an edge to it, by path. */
vertex_list graph_dependents(struct graph *graph, struct vertex *vertex);

enum direction { TO_DEPENDENCIES, TO_DEPENDENTS };

/* `start` and all that it leads to in at most `steps`, nearest first. Sets their depths. */
vertex_list graph_reach(struct graph *graph, struct vertex *start, enum direction direction, unsigned steps);

/* False once dependents may have been missed, since too much of the store is waiting to be resolved. */
bool graph_is_complete(const struct graph *graph);
/* Whether all the edges are the stored ones. */
bool graph_is_as_stored(struct graph *graph);
