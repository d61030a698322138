/* Narrows a segment to the blocks that could hold a match, from its signature rows alone. */
#pragma once

#include "index/query/symbol/query.h"

/* Tiers that need the same features share a sieve. */
enum sieve {
    SIEVE_NOTHING, /* no name can match in this way */
    SIEVE_PREFIX,
    SIEVE_LAST_WORDS,
    SIEVE_WORDS,
    SIEVE_WORD,
    SIEVE_MID_WORD,
    SIEVE_SUBSTRING,
    SIEVE_ABBREVIATION,
    SIEVE_INNER_ABBREVIATION,
    SIEVE_GAPS,
    SIEVE_TYPO_PREFIX,
    SIEVE_TYPO_WORD,
    SIEVE_PUNCTUATION,
    SIEVE_COUNT
};

enum sieve sieve_for(const struct pattern *pattern, enum tier tier);
/* The longest key that a name of this tier can have. */
unsigned sieve_longest_key(const struct pattern *pattern, enum tier tier);
/* A bit for each block, in `segment->row_words` words; the caller frees it. It has every block with a name
 * whose tier calls for this sieve, and may have others. */
uint64_t *sieve_run(enum sieve sieve, const struct reading *reading, const struct segment *segment);
