/* The layout of a regex segment on disk, in the machine's byte order:
 *
 *   header        struct regex_header
 *   files         struct regex_file, by id
 *   blocks        struct regex_block
 *   lists         uint32_t: where each list starts in `listed`, and one more for the end
 *   listed        uint16_t block numbers, padded to 8 bytes
 *   suffix array  of the distinct lines; see regex/suffixes.c
 *   dictionary    samples of the text
 *   packed        each block, compressed by LZ4 with that dictionary
 *
 * A line's label in the suffix array is the number of the block that has the line. For a line in several
 * blocks, the label is block_count plus the number of the list of those blocks. */
#pragma once

#include "index/store/db/segment_data.h"

#define REGEX_SEGMENT_MAGIC 0x327867726b656573

struct regex_header {
    struct segment_data_header segment_data;
    uint32_t file_count, block_count, list_count, listed_count, dictionary_size, packed_size;
};

/* The size in bytes of `lists` and `listed` together, with the padding. */
static inline size_t regex_lists_size(const struct regex_header *header) {
    return ((header->list_count + (size_t)1) * sizeof(uint32_t) + header->listed_count * sizeof(uint16_t) +
            7) /
           8 * 8;
}
