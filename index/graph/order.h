/* Topological order of the import graph: dependencies first, and the files of a cycle together. */
#pragma once

#include "index/graph/graph.h"

#include <pthread.h>

struct ordered_vertex {
    struct vertex *vertex;
    uint32_t group; /* the strongly connected component; the files of one cycle share it */
};

typedef VECTOR(struct ordered_vertex) ordered_list;

/* Orders some vertices by the edges among them; within a cycle, by path. The caller releases the list. */
ordered_list order_among(struct graph *graph, const vertex_list *vertices);

/* Caches the order of a whole stored graph, for any thread. The order is worked out when it is first needed,
 * and again only after an edge has changed. */
struct order_cache {
    pthread_mutex_t mutex;
    char *generation;
    int64_t revision;
    VECTOR(uint32_t) groups; /* by vertex id */
    int64_t orderings;       /* how often the order has been worked out */
};

void order_cache_init(struct order_cache *cache);
void order_cache_release(struct order_cache *cache);
/* Returns some vertices in the order of the whole graph, for the caller to release. If the graph differs from
 * the stored one, falls back to order_among(). `database` is the graph's. */
ordered_list order_in_whole(struct order_cache *cache, struct graph *graph, struct database *database,
                            const vertex_list *vertices);
/* How often the cache has worked the order out. */
int64_t order_cache_count(struct order_cache *cache);
