/* The prefilter of symbol search: narrows a segment to the blocks that could hold a match, from its signature
 * rows alone. */
#pragma once

#include "index/query/symbol/query.h"
#include "index/store/symbols/segment.h"

/* Tiers that need the same features share a prefilter. */
enum prefilter {
    PREFILTER_NOTHING, /* no name can match in this way */
    PREFILTER_PREFIX,
    PREFILTER_LAST_WORDS,
    PREFILTER_PERMUTATION,
    PREFILTER_WORDS,
    PREFILTER_WORD,
    PREFILTER_MID_WORD,
    PREFILTER_SUBSTRING,
    PREFILTER_ABBREVIATION,
    PREFILTER_INNER_ABBREVIATION,
    PREFILTER_GAPS,
    PREFILTER_INITIAL,
    PREFILTER_TYPO_PREFIX,
    PREFILTER_TYPO_WORD,
    PREFILTER_PUNCTUATION,
    PREFILTER_COUNT
};

enum prefilter prefilter_for(const struct pattern *pattern, enum tier tier);
/* The longest key that a name of this tier can have. */
unsigned prefilter_longest_key(const struct pattern *pattern, enum tier tier);
/* Two bitsets, in one allocation that the caller frees through `blocks`. */
struct block_set {
    uint64_t *blocks;
    uint64_t *groups; /* a bit for each word of `blocks` that is not 0 */
};

/* Among the groups of 64 blocks in the bitset `groups`, finds every block with a name whose tier calls for
 * this prefilter, and maybe others. */
struct block_set prefilter_run(enum prefilter prefilter, const struct reading *reading,
                               const struct segment *segment, const uint64_t *groups);
