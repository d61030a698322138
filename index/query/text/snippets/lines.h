/* Picks the lines that show why a file matched. */
#pragma once

#include "index/query/text/snippets/matches.h"

/* Best line first, with their texts in `arena`. */
match_list lines_choose(const struct evaluation *evaluation, size_t number, size_t max_lines,
                        struct arena *arena);
