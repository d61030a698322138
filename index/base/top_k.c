#include "index/base/top_k.h"

#include "index/base/vector.h"

#include <assert.h>

struct top_k top_k_create(size_t limit, size_t item_size, int (*compare)(const void *, const void *)) {
    return (struct top_k){.limit = limit, .item_size = item_size, .compare = compare};
}

static void *item_at(const struct top_k *top, size_t index) {
    assert(index < top->count);
    return (char *)top->items + index * top->item_size;
}

/* Adds a slot, and moves better parents down until `item` fits. Returns the slot for `item`. */
static size_t sift_up(struct top_k *top, const void *item) {
    top->items = vector_grow(top->items, &top->capacity, top->count + 1, top->item_size);
    size_t at = top->count++;
    for (; top->limit && at && top->compare(item, item_at(top, (at - 1) / 2)) > 0; at = (at - 1) / 2)
        memcpy(item_at(top, at), item_at(top, (at - 1) / 2), top->item_size);
    return at;
}

/* Drops the worst item, and moves worse children up until `item` fits. Returns the slot for `item`. */
static size_t sift_down(struct top_k *top, const void *item) {
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < top->count; at = child) {
        child += child + 1 < top->count && top->compare(item_at(top, child + 1), item_at(top, child)) > 0;
        if (top->compare(item_at(top, child), item) <= 0)
            break;
        memcpy(item_at(top, at), item_at(top, child), top->item_size);
    }
    return at;
}

bool top_k_offer(struct top_k *top, const void *item) {
    const void *worst = top_k_worst(top);
    if (worst && top->compare(item, worst) >= 0)
        return false;
    size_t at = worst ? sift_down(top, item) : sift_up(top, item);
    memcpy(item_at(top, at), item, top->item_size);
    return true;
}

void top_k_sort(struct top_k *top) {
    if (top->count > 1)
        qsort(top->items, top->count, top->item_size, top->compare);
}

void top_k_release(struct top_k *top) {
    free(top->items);
    *top = top_k_create(top->limit, top->item_size, top->compare);
}
