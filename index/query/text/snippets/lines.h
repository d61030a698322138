/* Picks the lines that show why a file matched. */
#pragma once

#include "index/query/text/match/evaluate.h"
#include "index/query/text/snippets/text_match.h"

/* Returns the matches on a file's best `max_lines` lines, best line first. Their texts are in `arena`; the
 * caller releases the list. A maximum of SIZE_MAX reads all of the file. Sets `*has_more` if some may be left
 * out. */
match_list lines_choose(const struct evaluation *evaluation, size_t doc_id, size_t max_lines, bool *has_more,
                        struct arena *arena);
