/* Name keys: a name as the symbol matcher sees it, which is its folded letters and digits, and where its
 * words start. */
#pragma once

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* A set of positions in a name key: bit i stands for key[i]. */
typedef unsigned __int128 key_positions;
#define KEY_POSITION(i) ((key_positions)1 << (i))

/* What lies beyond this many key bytes counts only in exact matches. */
enum { NAME_KEY_LIMIT = 127 };

struct name_key {
    uint8_t key[NAME_KEY_LIMIT + 1]; /* zeroes follow the key */
    unsigned length;
    key_positions heads;  /* words start here */
    key_positions firm;   /* the heads that do not depend on reading an acronym */
    key_positions starts; /* the heads, and soft breaks such as sha|256 */
    key_positions capitals;
    bool decorated; /* the name starts with a separator, as __init does */
};

void name_key_init(struct name_key *name_key, const char *name, size_t length);

/* Makes the name keys of a run of sorted names, doing no work twice for the bytes that a name shares with the
 * one before. */
struct name_key_builder {
    struct name_key name_key;
    /* Private. The first `known` bytes of the last name are ASCII, and the fields below describe them. */
    size_t known;
    uint8_t length_at[NAME_KEY_LIMIT + 1];
    uint64_t upper, digits, first;
};

/* Returns the key that name_key_init() would make, valid until the next call. `shared` is how many bytes
 * `name` shares with the previous name, and must be 0 the first time. */
const struct name_key *name_key_builder_next(struct name_key_builder *builder, const char *name,
                                             size_t length, size_t shared);
/* name_key_init() without the ASCII fast path, which falls back to this. Tests compare the two. */
void name_key_init_general(struct name_key *name_key, const char *name, size_t length);

/* The lowest position in a set, which must not be empty. */
static inline unsigned key_positions_first(key_positions set) {
    assert(set);
    return (uint64_t)set ? (unsigned)__builtin_ctzll((uint64_t)set)
                         : 64 + (unsigned)__builtin_ctzll((uint64_t)(set >> 64));
}

/* The highest position in a set, which must not be empty. */
static inline unsigned key_positions_last(key_positions set) {
    assert(set);
    return set >> 64 ? 127 - (unsigned)__builtin_clzll((uint64_t)(set >> 64))
                     : 63 - (unsigned)__builtin_clzll((uint64_t)set);
}

static inline key_positions name_key_find_portably(const struct name_key *name_key, uint8_t letter) {
    key_positions found = 0;
    for (unsigned i = name_key->length; i-- > 0;)
        found = found << 1 | (name_key->key[i] == letter);
    return found;
}

/* The positions at which the key has `letter`. */
static inline key_positions name_key_find(const struct name_key *name_key, uint8_t letter) {
#ifdef __SSE2__
    uint64_t halves[2] = {0};
    for (unsigned i = 0; i < name_key->length; i += 16) {
        __m128i equal =
            _mm_cmpeq_epi8(_mm_loadu_si128((const void *)(name_key->key + i)), _mm_set1_epi8((char)letter));
        halves[i / 64] |= (uint64_t)_mm_movemask_epi8(equal) << i % 64;
    }
    return (key_positions)halves[1] << 64 | halves[0];
#else
    return name_key_find_portably(name_key, letter);
#endif
}

/* For each position of `set`, the nearest of `marks` after it. The carry of the addition runs up to that
 * mark. */
static inline key_positions key_positions_next(key_positions set, key_positions marks) {
    key_positions after = set << 1;
    return (((after & ~marks) + ~marks) | after) & marks;
}

/* Where an abbreviation can go on from `set`: the next letter, or the start of the next word. */
static inline key_positions name_key_successors(const struct name_key *name_key, key_positions set) {
    return set << 1 | key_positions_next(set, name_key->heads) | key_positions_next(set, name_key->starts);
}
