/* A regex segment on disk, in the machine's byte order:
 *
 *   struct regex_header
 *   files       struct regex_file
 *   blocks      struct regex_block
 *   lists       uint32_t: where each list starts in `listed`, and one more for the end
 *   listed      uint16_t numbers of blocks, padded to 8 bytes
 *   the suffix array, of each distinct line. Its label is the number of the block that has the line or,
 * counting on from the last block, of a list of them dictionary  samples of the text packed      each block,
 * by LZ4 with that dictionary */
#pragma once

#include "index/store/db/segment_data.h"

#define REGEX_SEGMENT_MAGIC 0x317867726b656573

struct regex_header {
    struct segment_data_header segment_data;
    uint32_t file_count, block_count, list_count, listed_count, dictionary_size, packed_size;
};

/* Of the bytes before the suffix array, from `lists` on. */
static inline size_t regex_lists_size(const struct regex_header *header) {
    return ((header->list_count + (size_t)1) * sizeof(uint32_t) + header->listed_count * sizeof(uint16_t) +
            7) /
           8 * 8;
}
