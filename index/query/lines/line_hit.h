/* Describes scored lines as the hits of a line search. */
#pragma once

#include "index/query/lines/line_reader.h"

struct ranked_line {
    const struct scored_line *line;
    double score;
    size_t source;
    const char *path;
};

/* Appends a hit for each of `lines`, in their order. */
void line_hits_add(struct line_hits *hits, const struct line_context *context,
                   const struct ranked_line *lines, size_t count);
