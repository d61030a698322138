#include "index/graph/order.h"

#include "index/base/strings.h"
#include "index/store/db/meta.h"

/* Tarjan's algorithm, with a stack of its own since a chain of imports can be as long as the tree. Only the
 * vertices to be ordered are pending, and each stops being so when its group is complete. */
struct frame {
    struct vertex *vertex;
    size_t next_edge;
};

struct ordering {
    struct graph *graph;
    VECTOR(struct frame) path;
    vertex_list open;
    unsigned visits;
    uint32_t groups;
    ordered_list done;
};

static void enter(struct ordering *ordering, struct vertex *vertex) {
    vertex->order_index = vertex->order_low = ++ordering->visits;
    vector_push(&ordering->path, (struct frame){vertex, 0});
    vector_push(&ordering->open, vertex);
}

static void leave(struct ordering *ordering) {
    struct vertex *vertex = ordering->path.items[--ordering->path.count].vertex;
    if (ordering->path.count) {
        struct vertex *parent = ordering->path.items[ordering->path.count - 1].vertex;
        parent->order_low = MINIMUM(parent->order_low, vertex->order_low);
    }
    if (vertex->order_low != vertex->order_index)
        return;
    ordering->groups++;
    while (vertex->is_pending) {
        struct vertex *member = ordering->open.items[--ordering->open.count];
        member->is_pending = false;
        vector_push(&ordering->done, (struct ordered_vertex){member, ordering->groups});
    }
}

static void step(struct ordering *ordering) {
    struct frame *top = &ordering->path.items[ordering->path.count - 1];
    const vertex_list *edges = graph_edges(ordering->graph, top->vertex);
    struct vertex *next = top->next_edge < edges->count ? edges->items[top->next_edge++] : NULL;
    if (!next)
        leave(ordering);
    else if (next->is_pending && !next->order_index)
        enter(ordering, next);
    else if (next->is_pending)
        top->vertex->order_low = MINIMUM(top->vertex->order_low, next->order_index);
}

static int compare_ordered(const void *left, const void *right) {
    const struct ordered_vertex *a = left, *b = right;
    return a->group != b->group ? ORDER(a->group, b->group) : strcmp(a->vertex->path, b->vertex->path);
}

ordered_list order_among(struct graph *graph, const vertex_list *vertices) {
    struct ordering ordering = {.graph = graph};
    for (size_t i = 0; i < vertices->count; i++) {
        vertices->items[i]->is_pending = true;
        vertices->items[i]->order_index = 0;
    }
    for (size_t i = 0; i < vertices->count; i++) {
        if (vertices->items[i]->is_pending)
            enter(&ordering, vertices->items[i]);
        while (ordering.path.count)
            step(&ordering);
    }
    vector_release(&ordering.path);
    vector_release(&ordering.open);
    vector_sort(&ordering.done, compare_ordered);
    return ordering.done;
}

void order_cache_init(struct order_cache *cache) {
    *cache = (struct order_cache){.mutex = PTHREAD_MUTEX_INITIALIZER};
}

void order_cache_release(struct order_cache *cache) {
    free(cache->generation);
    vector_release(&cache->groups);
}

static void refresh(struct order_cache *cache, struct graph *graph, struct database *database) {
    int64_t revision = meta_get(database, META_EDGES_REVISION);
    if (string_equal(cache->generation, database->folder) && cache->revision == revision)
        return;
    vertex_list all = graph_all(graph);
    ordered_list whole = order_among(graph, &all);
    cache->groups.count = 0;
    for (size_t i = 0; i < whole.count; i++) {
        size_t id = (size_t)whole.items[i].vertex->id;
        while (cache->groups.count <= id)
            vector_push(&cache->groups, 0);
        cache->groups.items[id] = id ? whole.items[i].group : 0;
    }
    string_replace(&cache->generation, database_failed(database) ? NULL : database->folder);
    cache->revision = revision;
    cache->orderings++;
    vector_release(&whole);
    vector_release(&all);
}

ordered_list order_in_whole(struct order_cache *cache, struct graph *graph, struct database *database,
                            const vertex_list *vertices) {
    if (!graph_is_as_stored(graph))
        return order_among(graph, vertices);
    ordered_list list = {0};
    pthread_mutex_lock(&cache->mutex);
    refresh(cache, graph, database);
    for (size_t i = 0; i < vertices->count; i++) {
        size_t id = (size_t)vertices->items[i]->id;
        uint32_t group = id < cache->groups.count ? cache->groups.items[id] : 0;
        /* A file that has come since has no edges, so it can go last by itself. */
        vector_push(&list, (struct ordered_vertex){
                               vertices->items[i],
                               group ? group : (uint32_t)(cache->groups.count + vertices->count + i)});
    }
    pthread_mutex_unlock(&cache->mutex);
    vector_sort(&list, compare_ordered);
    return list;
}

int64_t order_cache_count(struct order_cache *cache) {
    pthread_mutex_lock(&cache->mutex);
    int64_t count = cache->orderings;
    pthread_mutex_unlock(&cache->mutex);
    return count;
}
