/* A name as the symbol matcher sees it: its folded letters and digits, and where its words start. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Bit i stands for key[i]. */
typedef unsigned __int128 positions;
#define POSITION(i) ((positions)1 << (i))

/* What lies beyond this many key bytes counts only in exact matches. */
enum { SHAPE_LIMIT = 127 };

struct shape {
    uint8_t key[SHAPE_LIMIT + 1]; /* zeroes follow the key */
    unsigned length;
    positions heads;  /* words start here */
    positions firm;   /* the heads that do not depend on reading an acronym */
    positions starts; /* the heads, and soft breaks such as sha|256 */
    positions capitals;
    bool decorated; /* the name starts with a separator, as __init does */
};

void shape_init(struct shape *shape, const char *name, size_t length);

static inline unsigned positions_first(positions set) {
    return (uint64_t)set ? (unsigned)__builtin_ctzll((uint64_t)set)
                         : 64 + (unsigned)__builtin_ctzll((uint64_t)(set >> 64));
}

static inline unsigned positions_last(positions set) {
    return set >> 64 ? 127 - (unsigned)__builtin_clzll((uint64_t)(set >> 64))
                     : 63 - (unsigned)__builtin_clzll((uint64_t)set);
}

/* For each of `set`, the nearest of `marks` after it. The carry of the addition runs up to that mark. */
static inline positions positions_next(positions set, positions marks) {
    positions after = set << 1;
    return (((after & ~marks) + ~marks) | after) & marks;
}

/* Where an abbreviation can go on from `set`: the next letter, or the start of the next word. */
static inline positions shape_successors(const struct shape *shape, positions set) {
    return set << 1 | positions_next(set, shape->heads) | positions_next(set, shape->starts);
}
