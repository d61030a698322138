/* The prefilter: which blocks of which files could hold a match. It may give more, but never fewer. */
#pragma once

#include "index/query/corpus.h"
#include "index/regex/regex.h"

struct candidate {
    size_t number, source;
    const char *path;
    /* With a NULL segment, no index covers the file and all of it is read. */
    const struct regex_segment *segment;
    const struct regex_file *file;
    const uint64_t *blocks; /* a bit for each block of the segment; NULL for all */
};

struct candidates {
    VECTOR(struct candidate) list; /* by source, then by path */
    /* What they point into. */
    VECTOR(struct narrowed) narrowed;
    VECTOR(regex_segment_list) segments;
};

/* Among `files`. Adds its figures to `plan`. */
void candidates_find(struct candidates *candidates, const struct corpus *corpus, const struct regex *regex,
                     const uint64_t *files, struct grep_plan *plan);
void candidates_release(struct candidates *candidates);

static inline bool candidate_has_block(const struct candidate *candidate, uint32_t block) {
    return !candidate->blocks || (candidate->blocks[block / 64] >> block % 64 & 1);
}
