/* Finds the best symbols in a set of segments without scoring every match. A pass looks for one tier of match
 * by one reading. Passes run from the most promising down. Each takes the blocks that its prefilter leaves,
 * bounds the score in each by the block's impact, and reads them from the highest bound down, until none
 * could enter the list. The result is exactly that of scoring everything and then cutting. */
#pragma once

#include "index/query/symbol/query.h"
#include "index/query/symbol/segments.h"

struct symbol_search_options {
    size_t limit; /* 0 for all */
    bool explain, highlights;
    const atomic_bool *cancel;
    bool is_strict; /* no typo counts, and nor does a name without the rest of the query */
    kind_set kinds; /* if any, just these are searched, and none of them is a fallback */
    bool is_capped; /* as in struct symbol_request */
};

/* Adds to `hits`. Symbols of MINOR_KINDS are fallbacks, as docs/symbols.md describes. False if the search was
 * cancelled. */
bool symbol_search(const struct searched_segments *segments, const char *text,
                   struct symbol_search_options options, struct symbol_hits *hits);
