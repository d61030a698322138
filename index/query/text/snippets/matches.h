/* Chooses what a search result shows of its file: lines, snippets of prose, metadata fields and commits. */
#pragma once

#include "index/query/text/match/evaluate.h"
#include "index/query/text/snippets/text_match.h"

/* Returns the matches on up to `max_lines` lines or snippets, followed by up to as many metadata hits. Their
 * texts are in `arena`; the caller releases the list. A maximum of SIZE_MAX reads all of the file. Sets
 * `*has_more` if some may be left out. */
match_list matches_choose(const struct evaluation *evaluation, size_t doc_id, size_t max_lines,
                          bool *has_more, struct arena *arena);
