/* Position lists: the token positions of one term in one file, in FTS5's encoding. A term is only ever in one
 * column. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/vector.h"

/* A column in the upper 32 bits, and a position within the column in the lower. */
typedef uint64_t token_position;
typedef VECTOR(token_position) position_list;
#define TOKEN_POSITION(column, position) ((token_position)(column) << 32 | (position))
#define TOKEN_POSITION_COLUMN(where) ((unsigned)((where) >> 32))

/* A position list is varints: POSITIONS_COLUMN_FOLLOWS and the column, unless the column is 0; and then each
 * position less the one before, plus POSITIONS_BIAS. */
enum { POSITIONS_COLUMN_FOLLOWS = 1, POSITIONS_BIAS = 2 };

/* Reads one of FTS5's varints: seven bits a byte, high bits first. None of ours needs the ninth byte, whose
 * format differs. */
static inline uint64_t positions_varint(struct cursor *cursor) {
    uint64_t value = 0;
    while (cursor->at < cursor->end) {
        uint8_t byte = *cursor->at++;
        value = value << 7 | (byte & 0x7f);
        if (byte < 0x80)
            return value;
    }
    cursor->failed = true;
    return 0;
}

/* Decodes a position list, and appends its positions in order. */
void positions_read(struct cursor list, position_list *positions);
/* Returns how many positions a list has, and sets `*first` to the first, without decoding the rest. */
uint32_t positions_count(struct cursor list, token_position *first);
/* Sorts the positions from index `first` on, which must all be different. */
void positions_sort(position_list *positions, size_t first);
