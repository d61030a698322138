/* A list is varints: a 1 and the column, unless that is 0; and then each position less the one before,
 * plus 2. */
#include "index/store/text/positions.h"

#include "index/analyze/text/tokens.h"

enum { COLUMN_FOLLOWS = 1, BIAS = 2 };

static unsigned read_column(struct cursor *list) {
    if (list->at == list->end || *list->at != COLUMN_FOLLOWS)
        return COLUMN_CONTENTS;
    list->at++;
    return (unsigned)(positions_varint(list) % COLUMN_COUNT);
}

void positions_read(struct cursor list, spot_list *spots) {
    unsigned column = read_column(&list);
    vector_reserve(spots, spots->count + (size_t)(list.end - list.at));
    spot *next = spots->items + spots->count;
    for (uint32_t position = 0; list.at < list.end;) {
        position += (uint32_t)positions_varint(&list) - BIAS;
        *next++ = SPOT(column, position);
    }
    spots->count = (size_t)(next - spots->items);
}

uint32_t positions_count(struct cursor list, spot *first) {
    unsigned column = read_column(&list);
    *first = SPOT(column, (uint32_t)positions_varint(&list) - BIAS);
    /* Each varint has one byte without the top bit. These are added up eight at a time. */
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

/* By setting a bit for each: the words with a short prefix take a fair share of all positions. */
void positions_sort(spot_list *spots, size_t first) {
    size_t starts[COLUMN_COUNT + 1] = {0}; /* of each column's bits, in words */
    for (size_t i = first; i < spots->count; i++) {
        size_t *words = &starts[SPOT_COLUMN(spots->items[i]) + 1];
        *words = MAXIMUM(*words, (uint32_t)spots->items[i] / 64 + (size_t)1);
    }
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        starts[column + 1] += starts[column];
    uint64_t *bits = memory_allocate(starts[COLUMN_COUNT], sizeof *bits);
    for (size_t i = first; i < spots->count; i++) {
        uint32_t position = (uint32_t)spots->items[i];
        bits[starts[SPOT_COLUMN(spots->items[i])] + position / 64] |= (uint64_t)1 << position % 64;
    }
    spots->count = first;
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        for (size_t word = starts[column]; word < starts[column + 1]; word++)
            for (uint64_t left = bits[word]; left; left &= left - 1)
                spots->items[spots->count++] =
                    SPOT(column, (word - starts[column]) * 64 + (unsigned)__builtin_ctzll(left));
    free(bits);
}
