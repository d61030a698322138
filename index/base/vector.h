/* The growable array. A zeroed vector is empty. The macros evaluate `vector` more than once. */
#pragma once

#include "index/base/memory.h"

#include <stdlib.h>
#include <string.h>

#define VECTOR(type)                                                                                         \
    struct {                                                                                                 \
        type *items;                                                                                         \
        size_t count, capacity;                                                                              \
    }

/* Returns `items` with room for `needed` items of `size` bytes, reallocated if need be, and updates
 * `*capacity`. */
static inline void *vector_grow(void *items, size_t *capacity, size_t needed, size_t size) {
    if (items && needed <= *capacity)
        return items;
    *capacity = MAXIMUM(needed, *capacity * 2 + 8);
    return memory_resize(items, *capacity, size);
}

#define vector_reserve(vector, needed)                                                                       \
    ((vector)->items = vector_grow((vector)->items, &(vector)->capacity, (needed), sizeof *(vector)->items))

#define vector_push(vector, ...)                                                                             \
    (vector_reserve(vector, (vector)->count + 1), (void)((vector)->items[(vector)->count++] = (__VA_ARGS__)))

#define vector_sort(vector, compare)                                                                         \
    ((vector)->count > 1 ? qsort((vector)->items, (vector)->count, sizeof *(vector)->items, (compare))       \
                         : (void)0)

/* Keeps the first of each run of equal items, and returns the new count. */
static inline size_t vector_drop_repeats(char *items, size_t count, size_t size,
                                         int (*compare)(const void *, const void *)) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!kept || compare(items + (kept - 1) * size, items + i * size) != 0)
            memmove(items + kept++ * size, items + i * size, size);
    return kept;
}

#define vector_sort_unique(vector, compare)                                                                  \
    (vector_sort(vector, compare),                                                                           \
     (void)((vector)->count = vector_drop_repeats((char *)(vector)->items, (vector)->count,                  \
                                                  sizeof *(vector)->items, compare)))

/* Frees the array, not what its items point to, and leaves the vector empty. */
#define vector_release(vector)                                                                               \
    (free((vector)->items), (vector)->items = NULL, (void)((vector)->count = (vector)->capacity = 0))

/* -1, 0 or 1, for comparison functions. */
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

/* Sorts a vector, and keeps no more than its first `max` items. */
#define vector_keep_first(vector, max, compare)                                                              \
    (vector_sort(vector, compare), (void)((vector)->count = MINIMUM((vector)->count, (max))))

/* Binary search. Sets `index` to the first index below `count` for which `condition`, an expression that
 * reads `index`, is true; or else to `count`. Once true for an index, the condition must be true for all
 * later ones. */
#define SEEK_FIRST(index, count, condition)                                                                  \
    do {                                                                                                     \
        size_t seek_low = 0;                                                                                 \
        for (size_t seek_high = (count); seek_low < seek_high;) {                                            \
            (index) = (seek_low + seek_high) / 2;                                                            \
            if (condition)                                                                                   \
                seek_high = (index);                                                                         \
            else                                                                                             \
                seek_low = (index) + 1;                                                                      \
        }                                                                                                    \
        (index) = seek_low;                                                                                  \
    } while (0)
