/* Sorts many strings several times as fast as qsort() with strcmp(), by a multikey quicksort that caches
 * eight bytes of each. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct sort_entry {
    const char *text; /* has no NUL, for string_sort() */
    uint32_t length;
    uint32_t value; /* the caller's */
    uint64_t key;   /* scratch space for string_sort() */
};

/* Sorts by the bytes of `text`. Entries with equal texts come out in any order. */
void string_sort(struct sort_entry *entries, size_t count);
/* Sorts by `key` alone. */
void string_sort_by_key(struct sort_entry *entries, size_t count);
