/* The prefilter of a regex scan: uses the suffix arrays of the regex segments to find which blocks of which
 * files could hold a match. It may give too many blocks, but never too few. */
#pragma once

#include "index/query/corpus.h"
#include "index/regex/regex.h"

struct candidate {
    size_t doc_id, source;
    const char *path;
    /* NULL if no regex segment covers the file, so that all of it has to be read. */
    const struct regex_segment *segment;
    const struct regex_file *file;
    const uint64_t *blocks; /* a bitset of the segment's blocks that could hold a match; NULL for all */
};

struct candidates {
    VECTOR(struct candidate) list; /* by source, then by path */
    /* The storage that the candidates point into. */
    VECTOR(struct narrowed) narrowed;
    VECTOR(regex_segment_list) segments;
};

/* Finds the candidates among `files`, on all cores, and adds its counts to `plan`. */
void candidates_find(struct candidates *candidates, const struct corpus *corpus, const struct regex *regex,
                     const uint64_t *files, struct grep_plan *plan);
void candidates_release(struct candidates *candidates);

static inline bool candidate_has_block(const struct candidate *candidate, uint32_t block) {
    return !candidate->blocks || bitset_has(candidate->blocks, block);
}
