/* The constants of FTS5's format that our readers and writers of the term index share. */
#pragma once

#include <stdint.h>

enum {
    FTS5_STRUCTURE_ROW = 10, /* of `terms_data`; it lists the segments */
    FTS5_COOKIE_BYTES = 4,   /* with which that row starts */
    FTS5_HEADER_BYTES = 4,   /* of a leaf */
    FTS5_MAIN_INDEX = '0',   /* begins each term */
};

#define FTS5_ROW_QUERY "SELECT block FROM terms_data WHERE id = ?"
#define FTS5_MERGE_COMMAND "INSERT INTO terms (terms, rank) VALUES ('merge', ?)"

/* The id of a leaf's row in `terms_data`. */
static inline int64_t fts5_leaf_row(int64_t segment, int64_t leaf) {
    return (segment << 37) + leaf;
}

/* Writes a varint for positions_varint(), and returns its end. `value` is below 2^56. */
static inline uint8_t *fts5_write_varint(uint8_t *at, uint64_t value) {
    for (int shift = (63 - __builtin_clzll(value | 1)) / 7 * 7; shift; shift -= 7)
        *at++ = (uint8_t)(value >> shift | 0x80);
    *at = value & 0x7f;
    return at + 1;
}
