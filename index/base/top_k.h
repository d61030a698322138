/* The top-k heap: keeps the best k of any number of items, in O(k) memory. For one thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct top_k {
    /* The items kept so far. Until top_k_sort(), they form a heap with the worst item first. */
    void *items;
    size_t count;

    /* Private. */
    size_t capacity, limit, item_size;
    int (*compare)(const void *, const void *);
};

/* An empty heap that keeps `limit` items of `item_size` bytes; a limit of 0 keeps all. `compare` is as for
 * qsort(), and is negative if its first item is the better one. */
struct top_k top_k_create(size_t limit, size_t item_size, int (*compare)(const void *, const void *));

/* The item that a new one has to beat, or NULL while the heap has room. */
static inline void *top_k_worst(const struct top_k *top) {
    return top->limit && top->count == top->limit ? top->items : NULL;
}

/* Copies `item` in, unless the heap is full and the item is no better than the worst. In a full heap it
 * overwrites the worst item. Returns whether `item` was kept. */
bool top_k_offer(struct top_k *top, const void *item);

/* Sorts `items`, best first. No item may be offered afterwards. */
void top_k_sort(struct top_k *top);

/* Frees the array, not what its items point to. The heap is then empty, and can be used again. */
void top_k_release(struct top_k *top);
