/* The layout of a symbol segment on disk, in the machine's byte order. After the header come:
 *
 *   rows        SIGNATURE_ROWS bitsets of one bit a block, each padded to 64 bits
 *   partitions  struct partition: runs of blocks whose symbols have the same kind and traits
 *   blocks      uint32_t: where each block starts in `entries`, and one more for the end
 *   paths       uint32_t: where each file's path starts in `strings`; a file's index here is its slot
 *   shortest    uint8_t: the length of the shortest name key in each block
 *   strings     paths, each followed by its language, and containers; all end in a NUL; the first is empty
 *   entries     in blocks, sorted by name within a partition
 *
 * An entry is one name in one container: the name, front-coded within its block; in a partition with
 * TRAIT_CONTAINED, a varint that says where the container starts in `strings`; and a varint with the size in
 * bytes of its occurrences, which follow. Each occurrence is a varint (twice the slot, plus one if the symbol
 * is private) and a span. */
#pragma once

#include "index/store/db/segment_data.h"

#define SEGMENT_MAGIC 0x316d79736b656573

/* Most of a segment is the signatures of its blocks. Locals have few names and are seldom searched for, so a
 * block of a minor kind has up to BLOCK_ENTRIES names, in up to MINOR_BLOCK_ENTRIES entries. */
enum { BLOCK_ENTRIES = 16, MINOR_BLOCK_ENTRIES = 96 };

struct segment_header {
    struct segment_data_header segment_data;
    uint32_t partition_count, block_count, file_count, strings_size, entries_size, unused;
};
