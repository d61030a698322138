/* Loads from the postings the token positions of a phrase query's variants, in just the files that may have a
 * hit. hits.h then turns the positions into hits. */
#pragma once

#include "index/query/corpus.h"
#include "index/query/text/match/hits.h"
#include "index/store/text/postings.h"

struct phrase_positions {
    const struct phrase_query *phrase_query;
    file_set files; /* the files that have tokens for every word of the phrase */
    size_t bytes;   /* the size of the loaded positions */
    /* Private. */
    struct position_block **chains; /* a linked list for each doc id */
    struct token_use *uses;         /* one for each variant */
    struct arena arena;
};

/* Loads the positions in the files of `within`, from one source's postings. Afterwards any thread may read
 * them. */
void phrase_positions_load(struct phrase_positions *phrase_positions, struct postings *postings,
                           const struct corpus *corpus, const struct corpus_part *part,
                           const struct phrase_query *phrase_query, const uint64_t *within);
/* Runs hits_find() on one of `files`. */
void phrase_positions_find_hits(const struct phrase_positions *phrase_positions, size_t doc_id,
                                struct hit_finder *finder);
void phrase_positions_release(struct phrase_positions *phrase_positions);

/* Whether any live file of one source has any of a phrase query's variants. */
bool phrase_query_has_postings(const struct corpus *corpus, const struct corpus_part *part,
                               const struct phrase_query *phrase_query);
