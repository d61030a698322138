#include "index/base/string_sort.h"

#include "index/base/memory.h"

#include <endian.h>
#include <string.h>

enum { FEW_ENTRIES = 12 };

static void swap(struct sort_entry *a, struct sort_entry *b) {
    struct sort_entry first = *a;
    *a = *b;
    *b = first;
}

/* Moves the entries whose keys are below `limit` to the front, without a branch, and returns their number. */
static size_t partition(struct sort_entry *entries, size_t count, uint64_t limit) {
    size_t below = 0;
    for (size_t i = 0; i < count; i++) {
        swap(&entries[below], &entries[i]);
        below += entries[below].key < limit;
    }
    return below;
}

static void sort_keys(struct sort_entry *entries, size_t count, uint64_t *seed) {
    while (count > FEW_ENTRIES) {
        /* The median of three random keys leaves no order of the input slow. */
        uint64_t keys[3];
        for (size_t i = 0; i < COUNT_OF(keys); i++) {
            *seed = *seed * 6364136223846793005 + 1;
            keys[i] = entries[(*seed >> 32) * count >> 32].key;
        }
        uint64_t low = MINIMUM(keys[0], keys[1]), high = MAXIMUM(keys[0], keys[1]);
        uint64_t pivot = keys[2] < low ? low : MINIMUM(keys[2], high);
        size_t done = partition(entries, count, pivot);
        if (done)
            sort_keys(entries, done, seed);
        else
            done = pivot == UINT64_MAX ? count : partition(entries, count, pivot + 1);
        entries += done;
        count -= done;
    }
    for (size_t i = 1; i < count; i++)
        for (size_t at = i; at && entries[at - 1].key > entries[at].key; at--)
            swap(&entries[at - 1], &entries[at]);
}

/* Sorts entries whose first `depth` bytes are the same. */
static void sort_from(struct sort_entry *entries, size_t count, uint32_t depth, uint64_t *seed) {
    for (struct sort_entry *entry = entries; entry < entries + count; entry++) {
        __builtin_prefetch(entries[MINIMUM((size_t)(entry - entries) + 8, count - 1)].text + depth);
        uint64_t bytes = 0;
        if (entry->length - depth >= sizeof bytes)
            memcpy(&bytes, entry->text + depth, sizeof bytes);
        else
            memcpy(&bytes, entry->text + depth, entry->length - depth);
        entry->key = be64toh(bytes);
    }
    sort_keys(entries, count, seed);
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && entries[end].key == entries[first].key;)
            end++;
        if (end - first > 1 && entries[first].key & 0xff)
            sort_from(entries + first, end - first, depth + sizeof entries->key, seed);
    }
}

void string_sort(struct sort_entry *entries, size_t count) {
    if (count)
        sort_from(entries, count, 0, &(uint64_t){1});
}

void string_sort_by_key(struct sort_entry *entries, size_t count) {
    sort_keys(entries, count, &(uint64_t){1});
}
