/* Gathers from the term index the positions of a probe's variants, in the files that may have a hit. */
#pragma once

#include "index/query/corpus.h"
#include "index/query/text/match/hits.h"
#include "index/store/text/postings.h"

struct gathering {
    const struct phrase_query *phrase_query;
    file_set files; /* that have tokens for each of its words */
    size_t bytes;   /* of positions */
    /* Private. */
    struct kept **chains;   /* one for each file */
    struct token_use *uses; /* one for each variant */
    struct arena arena;
};

/* Looks only at the files of `within`. Afterwards any thread may read it. */
void gathering_run(struct gathering *gathering, struct postings *postings, const struct corpus *corpus,
                   const struct corpus_part *part, const struct phrase_query *phrase_query,
                   const uint64_t *within);
/* As hits_find(), in one of its files. */
void gathering_find_hits(const struct gathering *gathering, size_t number, struct hit_finder *finder);
void gathering_release(struct gathering *gathering);

/* Whether a file that counts has any of a probe's variants. */
bool gather_finds_any(const struct corpus *corpus, const struct corpus_part *part,
                      const struct phrase_query *phrase_query);
