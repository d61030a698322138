/* A regex segment: an immutable set of files, laid out for regex search. It holds their text in blocks that
 * are quick to decompress, and a suffix array that tells which blocks to look at. Any thread may read one. */
#pragma once

#include "index/analyze/lang/syntax.h"
#include "index/base/vector.h"
#include "index/regex/suffixes.h"
#include "index/store/db/segment_data.h"

#include <stdatomic.h>

/* A segment takes files until it has about REGEX_SEGMENT_BYTES or REGEX_SEGMENT_FILES, since suffix sorting
 * slows down as a text outgrows the caches. A block's number has 16 bits, which still leaves room for a file
 * of the largest size. */
enum {
    REGEX_SEGMENT_BYTES = 4 * 1024 * 1024,
    REGEX_SEGMENT_FILES = 8192,
    REGEX_SEGMENT_MAX_FILE_SIZE = 64 * 1024 * 1024
};

struct regex_file {
    int64_t id;
    uint32_t first_block, end_block;
};

/* A block: consecutive whole lines of one file. Where a page of the file ends with a line, a block ends too.
 */
struct regex_block {
    uint32_t packed_start, packed_size;
    uint32_t offset, line, size; /* in its file */
    uint32_t unsorted;  /* set if a line is too long for the suffix array, so the block is always read */
    struct carry carry; /* the comment or string that the block starts in */
};

struct regex_segment {
    int64_t id;
    uint32_t file_count, block_count;
    const struct regex_file *files; /* by id */
    const struct regex_block *blocks;
    struct suffixes suffixes;
    VECTOR(uint32_t) unsorted_blocks;
    struct segment_data segment_data;
    const char *dictionary; /* of LZ4; the compressed blocks follow it */
    uint32_t dictionary_size;
    /* Private. */
    const uint32_t *lists;
    const char *packed;
    uint32_t list_count, listed_count, packed_size;
    atomic_uint references;
};

/* Takes over `segment_data`, even on failure. Returns a segment with one reference, or NULL if the data is
 * malformed. */
struct regex_segment *regex_segment_open(int64_t id, struct segment_data segment_data);
struct regex_segment *regex_segment_retain(struct regex_segment *segment);
void regex_segment_drop(struct regex_segment *segment);

/* Decompresses blocks, for one thread. A zeroed reader is ready for use. A reader must not outlive a segment
 * that it has read. */
struct regex_reader {
    struct buffer text; /* of the latest block; it lies in `bytes`, which the caller releases */
    struct buffer bytes;
    const struct regex_segment *segment;
};

/* Decompresses a block into `reader->text`. Returns false, with no text, if the block is damaged. */
bool regex_segment_read(const struct regex_segment *segment, uint32_t block, struct regex_reader *reader);
/* Adds to the bitset `blocks` each block that has the line in which a row of the suffix array starts. */
void regex_segment_mark(const struct regex_segment *segment, uint32_t row, uint64_t *blocks);
