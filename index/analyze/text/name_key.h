/* A name as the symbol matcher sees it: its folded letters and digits, and where its words start. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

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

/* Shapes a run of sorted names, doing no work twice for the bytes that one shares with the one before. */
struct shaper {
    struct shape shape;
    /* Private. The first `known` bytes of the last name are ASCII, and are summed up in these. */
    size_t known;
    uint8_t length_at[SHAPE_LIMIT + 1];
    uint64_t upper, digits, first;
};

/* `shared` must be 0 the first time. The result is that of shape_init(). */
const struct shape *shaper_next(struct shaper *shaper, const char *name, size_t length, size_t shared);
/* The same by the general rule alone, for tests to compare with. */
void shape_init_general(struct shape *shape, const char *name, size_t length);

static inline unsigned positions_first(positions set) {
    return (uint64_t)set ? (unsigned)__builtin_ctzll((uint64_t)set)
                         : 64 + (unsigned)__builtin_ctzll((uint64_t)(set >> 64));
}

static inline unsigned positions_last(positions set) {
    return set >> 64 ? 127 - (unsigned)__builtin_clzll((uint64_t)(set >> 64))
                     : 63 - (unsigned)__builtin_clzll((uint64_t)set);
}

static inline positions shape_find_portably(const struct shape *shape, uint8_t letter) {
    positions found = 0;
    for (unsigned i = shape->length; i-- > 0;)
        found = found << 1 | (shape->key[i] == letter);
    return found;
}

/* Where a letter is in the key. */
static inline positions shape_find(const struct shape *shape, uint8_t letter) {
#ifdef __SSE2__
    uint64_t halves[2] = {0};
    for (unsigned i = 0; i < shape->length; i += 16) {
        __m128i equal =
            _mm_cmpeq_epi8(_mm_loadu_si128((const void *)(shape->key + i)), _mm_set1_epi8((char)letter));
        halves[i / 64] |= (uint64_t)_mm_movemask_epi8(equal) << i % 64;
    }
    return (positions)halves[1] << 64 | halves[0];
#else
    return shape_find_portably(shape, letter);
#endif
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
