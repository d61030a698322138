/* A regex pattern as a tree of operators, for planning a search over a suffix array. The tree matches at
 * least what the pattern does: whatever is hard to model matches more, and PCRE2 verifies every candidate. */
#pragma once

#include "index/base/arena.h"
#include "index/base/bitset.h"

#include <stdbool.h>
#include <stdint.h>

/* A bitset of the 256 byte values. */
struct byte_set {
    uint64_t bits[4];
};

static inline bool byte_set_has(const struct byte_set *set, unsigned byte) {
    return bitset_has(set->bits, byte);
}

static inline void byte_set_add(struct byte_set *set, unsigned byte) {
    bitset_add(set->bits, byte);
}

unsigned byte_set_count(const struct byte_set *set);

enum operation {
    OPERATION_BYTE, /* one of `bytes`, or a longer character that ends with one of `last_bytes` */
    OPERATION_SEQUENCE,
    OPERATION_ALTERNATION,
    OPERATION_REPETITION, /* of its one child */
    OPERATION_LINE_START,
    OPERATION_FOLLOWED_BY, /* no text, but the next byte is one of `bytes`; a line ends with "\n" */
    OPERATION_UNKNOWN,     /* any text */
};

enum { UNBOUNDED = UINT32_MAX };

struct expression {
    enum operation operation;
    struct byte_set bytes, last_bytes;
    uint32_t min, max; /* of a repetition */
    /* A search goes from the end to the start, so children are listed last first. */
    struct expression *last, *previous;
    size_t end; /* the offset in the pattern where this expression ends */
};

struct parsed_pattern {
    struct expression *root;
    /* The pattern, rewritten so that it cannot match a line's end. On a text of many lines it finds just
     * what the pattern finds in each alone. NULL if the pattern is beyond this parser. */
    const char *single_line;
};

/* Parses a pattern, which must be one that PCRE2 compiles. The result lives in `arena`. */
struct parsed_pattern expression_parse(const char *pattern, struct arena *arena);
