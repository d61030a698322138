/* The symbol segments of some workspaces: the stored ones, and those of their buffers. */
#pragma once

#include "index/query/symbol/search.h"
#include "index/workspace/workspace.h"

struct searched_segments {
    VECTOR(struct searched_segment) list;
    struct arena arena;
};

/* Files that are not in their source's `languages` count as dead. */
struct searched_segments searched_segments_of(const struct view *views, const struct source *sources,
                                              size_t count);
void searched_segments_release(struct searched_segments *segments);
