/* A symbol segment: an immutable set of symbols, laid out for fuzzy search as segment_format.h describes. Any
 * thread may read one. */
#pragma once

#include "index/analyze/lang/file_class.h"
#include "index/analyze/lang/symbols.h"
#include "index/base/bitset.h"
#include "index/store/db/segment_data.h"
#include "index/store/symbols/signature.h"

#include <stdatomic.h>

/* Besides the kind, these bits decide which partition a symbol is in. */
enum trait {
    TRAIT_DECLARATION = 1 << 0,

    TRAIT_CAPITALS = 1 << 1,    /* the name has a capital letter */
    TRAIT_DECORATED = 1 << 2,   /* the name starts with a separator */
    TRAIT_CONTAINED = 1 << 3,   /* the symbol has a container */
    TRAIT_FILE_CLASS_SHIFT = 4, /* two bits from here hold the enum file_class of the symbol's file */

};

/* The traits that depend on the name alone. */
unsigned segment_traits_of_name(const char *name);

/* A run of blocks whose symbols have the same kind and traits. */
struct partition {
    uint32_t first_block, end_block;
    uint16_t kind, traits;
};

static inline enum file_class partition_file_class(const struct partition *partition) {
    return (enum file_class)(partition->traits >> TRAIT_FILE_CLASS_SHIFT & 3);
}

struct segment {
    uint32_t partition_count, block_count, file_count;
    size_t row_words; /* the length of each signature row */
    const uint64_t *rows;
    const struct partition *partitions;
    const uint8_t *shortest; /* for each block, the length of its shortest name key */
    struct segment_data segment_data;
    /* Private. */
    const uint32_t *blocks, *paths;
    const char *strings, *entries;
    uint32_t strings_size, entries_size;
    atomic_uint references;
};

/* Takes over `segment_data`, even on failure. Returns a segment with one reference, or NULL if the data is
 * malformed. Only the layout is checked, so that opening is instant; later reads stay in bounds whatever the
 * bytes are. */
struct segment *segment_open(struct segment_data segment_data);
struct segment *segment_retain(struct segment *segment);
void segment_drop(struct segment *segment);

/* The root-relative path of a file. A slot is a file's number within the segment, below `file_count`. */
const char *segment_path(const struct segment *segment, uint32_t slot);
/* The language of the file in `slot`; "" if it is not known. */
const char *segment_language(const struct segment *segment, uint32_t slot);

/* One signature row: a bitset with a bit for each block. See signature.h. */
static inline const uint64_t *segment_row(const struct segment *segment, unsigned row) {
    return segment->rows + row * segment->row_words;
}

/* Steps through the entries of one block. An entry is one name in one container, with all its occurrences. */
struct entry_reader {
    char name[SYMBOL_NAME_LIMIT + 1];
    size_t length, shared; /* the first `shared` bytes are as in the name before */
    const char *container;
    struct cursor occurrences;
    /* Private. */
    const struct segment *segment;
    struct cursor cursor;
    bool contained;
};

void entry_reader_init(struct entry_reader *reader, const struct segment *segment,
                       const struct partition *partition, uint32_t block);
/* Moves to the next entry. Returns false at the end of the block, or if the block is damaged. */
bool entry_reader_next(struct entry_reader *reader);
/* Asks the processor to fetch a block that is about to be read. */
void segment_prefetch_block(const struct segment *segment, uint32_t block);
/* The first block of a partition that can hold `name`. */
uint32_t segment_seek(const struct segment *segment, const struct partition *partition, const char *name);

/* A segment as one snapshot sees it. */
struct segment_view {
    struct segment *segment;
    uint64_t *dead;     /* a bitset of the slots whose files have been replaced, removed or hidden */
    bool hides_private; /* whether file-scope symbols are skipped */
};

struct occurrence {
    uint32_t slot;
    bool file_scope;
    struct span span;
};

/* Reads an entry's next occurrence that is neither in a dead slot nor hidden as private. Returns false at the
 * end. */
bool segment_next_occurrence(const struct segment_view *view, struct cursor *occurrences,
                             struct occurrence *found);
