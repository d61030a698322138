/* Where one token stands in one file, as FTS5 stores it. A token is only ever in one column. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/vector.h"

/* A column in the upper half, and a position within it in the lower. */
typedef uint64_t token_position;
typedef VECTOR(token_position) position_list;
#define TOKEN_POSITION(column, position) ((token_position)(column) << 32 | (position))
#define TOKEN_POSITION_COLUMN(where) ((unsigned)((where) >> 32))

/* FTS5's varints: seven bits a byte, high bits first. None of ours needs the ninth byte, which differs. */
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

/* Appends them, in order. */
void positions_read(struct cursor list, position_list *positions);
/* How many there are, and the first of them. */
uint32_t positions_count(struct cursor list, token_position *first);
/* Puts in order the spots from `first` on, which are all different. */
void positions_sort(position_list *positions, size_t first);
