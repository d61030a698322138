/* Finds the best symbols in a set of segments without ranking every match: it goes through the qualities
 * of match from the best down, within each through the shelves by weight, and within those through the
 * blocks by their shortest name, and stops where nothing could beat what it has. The result is exactly
 * that of ranking everything and then cutting. */
#pragma once

#include "index/query/symbol/query.h"

struct searched_segment {
    struct segment_view view;
    size_t source;
    const struct boosts *boosts;
};

/* False if it was cancelled. */
bool symbol_search(const struct searched_segment *segments, size_t count, const char *text, size_t limit,
                   const atomic_bool *cancel, struct symbol_hits *hits);
