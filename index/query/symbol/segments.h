/* Gathers what a symbol search runs on: the stored segments of some workspaces and those of their unsaved
 * buffers, each with its priors and with what is known of the user. */
#pragma once

#include "index/query/rank/signals.h"

struct searched_segments {
    VECTOR(struct searched_segment) list;
    int64_t symbol_count; /* of the largest source */
    /* One of each for every source. */
    struct user_context *contexts;
    struct importance **importances; /* NULL for a source without an index */
    size_t source_count;
    struct arena arena;
};

/* The views must outlive the result. Files that are not in their source's `languages` count as dead. */
struct searched_segments searched_segments_of(const struct view *views, const struct source *sources,
                                              size_t count, const struct user_place *place);
void searched_segments_release(struct searched_segments *segments);
/* The priors of one source; empty until its importance has been worked out. */
const struct prior_table *searched_segments_priors(const struct searched_segments *segments, size_t source);
