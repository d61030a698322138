/* The impacts of a symbol segment: for each entry, each block and each 64 blocks, the highest prior in it. As
 * with Lucene's block-max impacts, a search skips whatever could not reach its list even with that prior.
 * Beside them is what a search needs to know of the segment's files. Any thread may read them.
 *
 * As bytes, in the machine's byte order, with each part padded to 8 bytes:
 *
 *   struct impacts_header
 *   files     a struct file_summary for each slot
 *   ranges    uint64_t for each block: a bit for each 64th of the slots in which it has an occurrence
 *   entries   BLOCK_ENTRIES bytes for each block; in a larger block, entries share them by turns
 *   blocks    a byte for each block
 *   groups    a byte for each 64 blocks
 *
 * A byte is a prior_sum() plus IMPACT_ZERO. Without a prior table only `files` is there. */
#pragma once

#include "index/store/importance/priors.h"
#include "index/store/symbols/segment.h"
#include "index/store/symbols/segment_format.h"

enum { IMPACT_ZERO = 9 * PRIOR_STEPS, SLOT_RANGES = 64 };

struct impacts_header {
    uint64_t segment_checksum;
    uint32_t file_count, block_count;
};

/* A view of those bytes. */
struct impacts {
    uint64_t segment_checksum;
    uint32_t file_count, block_count; /* the latter is 0 if there is only `files` */
    const struct file_summary *files;
    const uint64_t *ranges;
    const uint8_t *entries, *blocks, *groups;
};

/* Appends the impacts of a segment to `out`, whose length must be a multiple of 8. With a table, this reads
 * the whole segment. Dead slots count too, so the result holds for every snapshot. */
void impacts_write(struct buffer *out, const struct segment *segment, const struct prior_table *table);
/* Reads one segment's impacts, and moves the cursor past them. False if they are cut short. */
bool impacts_read(struct impacts *impacts, struct cursor *cursor);
bool impacts_are_of(const struct impacts *impacts, const struct segment *segment);

/* The index of the 64th of a segment's slots that holds `slot`. Files are mostly added in order of path, so
 * the files of a folder are in few ranges. */
static inline unsigned slot_range(uint32_t slot, uint32_t file_count) {
    return (unsigned)((uint64_t)slot * SLOT_RANGES / file_count);
}

/* These give an upper bound of prior_sum(). Without a table, no prior is above 0. */
static inline int impact_of_entry(const struct impacts *impacts, uint32_t block, unsigned entry) {
    return impacts->block_count
               ? impacts->entries[(size_t)block * BLOCK_ENTRIES + entry % BLOCK_ENTRIES] - IMPACT_ZERO
               : 0;
}

static inline int impact_of_block(const struct impacts *impacts, uint32_t block) {
    return impacts->block_count ? impacts->blocks[block] - IMPACT_ZERO : 0;
}

static inline int impact_of_group(const struct impacts *impacts, uint32_t group) {
    return impacts->block_count ? impacts->groups[group] - IMPACT_ZERO : 0;
}

/* The slot ranges in which a block may have occurrences. */
static inline uint64_t impacts_block_ranges(const struct impacts *impacts, uint32_t block) {
    return impacts->block_count ? impacts->ranges[block] : UINT64_MAX;
}
