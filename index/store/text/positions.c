#include "index/store/text/positions.h"

#include "index/analyze/tokens.h"
#include "index/base/bitset.h"

#include <assert.h>

static unsigned read_column(struct cursor *list) {
    if (list->at == list->end || *list->at != POSITIONS_COLUMN_FOLLOWS)
        return COLUMN_CONTENTS;
    list->at++;
    return (unsigned)(positions_varint(list) % COLUMN_COUNT);
}

void positions_read(struct cursor list, position_list *positions) {
    unsigned column = read_column(&list);
    vector_reserve(positions, positions->count + (size_t)(list.end - list.at));
    token_position *next = positions->items + positions->count;
    for (uint32_t position = 0; list.at < list.end;) {
        position += (uint32_t)positions_varint(&list) - POSITIONS_BIAS;
        *next++ = TOKEN_POSITION(column, position);
    }
    positions->count = (size_t)(next - positions->items);
}

uint32_t positions_count(struct cursor list, token_position *first) {
    unsigned column = read_column(&list);
    *first = TOKEN_POSITION(column, (uint32_t)positions_varint(&list) - POSITIONS_BIAS);
    /* Each varint has one byte without the top bit. Such bytes are counted eight at a time. */
    const uint64_t ones = 0x0101010101010101;
    uint32_t count = !list.failed;
    for (uint64_t bytes; list.end - list.at >= (ptrdiff_t)sizeof bytes; list.at += sizeof bytes) {
        memcpy(&bytes, list.at, sizeof bytes);
        count += (uint32_t)((~bytes >> 7 & ones) * ones >> 56);
    }
    for (; list.at < list.end; list.at++)
        count += *list.at < 0x80;
    return count;
}

/* Sorts through a bitset, since the words with a short prefix take a fair share of all positions. */
void positions_sort(position_list *positions, size_t first) {
    assert(first <= positions->count);
    size_t starts[COLUMN_COUNT + 1] = {0}; /* where each column's bits start, in words */
    for (size_t i = first; i < positions->count; i++) {
        size_t *words = &starts[TOKEN_POSITION_COLUMN(positions->items[i]) + 1];
        *words = MAXIMUM(*words, bitset_words((uint32_t)positions->items[i] + (size_t)1));
    }
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        starts[column + 1] += starts[column];
    uint64_t *bits = memory_allocate(starts[COLUMN_COUNT], sizeof *bits);
    for (size_t i = first; i < positions->count; i++)
        bitset_add(bits + starts[TOKEN_POSITION_COLUMN(positions->items[i])], (uint32_t)positions->items[i]);
    positions->count = first;
    /* The set bits are dense, so clearing them word by word is faster than a bitset_next() for each. */
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        for (size_t word = starts[column]; word < starts[column + 1]; word++)
            for (uint64_t left = bits[word]; left; left &= left - 1)
                positions->items[positions->count++] =
                    TOKEN_POSITION(column, (word - starts[column]) * 64 + (unsigned)__builtin_ctzll(left));
    free(bits);
}
