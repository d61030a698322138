/* The bitset: a fixed number of bits in 64-bit words. Bit i is bit i % 64 of word i / 64. A bitset does not
 * store its size, so the caller keeps every index below the size that it was created with. */
#pragma once

#include "index/base/memory.h"

#include <stdbool.h>
#include <stdint.h>

/* The number of words that hold `size` bits. */
static inline size_t bitset_words(size_t size) {
    return size / 64 + (size % 64 != 0);
}

/* A bitset of `size` clear bits, for the caller to free(). */
static inline uint64_t *bitset_create(size_t size) {
    return memory_allocate(bitset_words(size), sizeof(uint64_t));
}

static inline bool bitset_has(const uint64_t *set, size_t index) {
    return set[index / 64] >> index % 64 & 1;
}

static inline void bitset_add(uint64_t *set, size_t index) {
    set[index / 64] |= (uint64_t)1 << index % 64;
}

static inline void bitset_remove(uint64_t *set, size_t index) {
    set[index / 64] &= ~((uint64_t)1 << index % 64);
}

/* The index of the first set bit in [from, end), or `end` if there is none. */
static inline size_t bitset_next(const uint64_t *set, size_t from, size_t end) {
    for (; from < end; from = (from | 63) + 1) {
        uint64_t rest = set[from / 64] >> from % 64;
        if (rest)
            return MINIMUM(end, from + (size_t)__builtin_ctzll(rest));
    }
    return end;
}
