/* Picks the lines that show why a file matched. */
#pragma once

#include "index/query/text/evaluate.h"

/* Fills in the result's matches, best line first, with their texts in `arena`. */
void lines_choose(struct text_result *result, const struct evaluation *evaluation, size_t number,
                  size_t most_lines, struct arena *arena);
