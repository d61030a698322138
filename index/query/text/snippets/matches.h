/* Chooses what a search result shows of its file: lines, snippets of prose, metadata fields and commits. */
#pragma once

#include "index/query/text/match/evaluate.h"

enum { MAX_TEXT_LENGTH = 240, MAX_LEAD_LENGTH = 80, MAX_MATCHES_IN_LINE = 8 };

typedef VECTOR(struct text_match) match_list;

/* Returns the matches on up to `max_lines` lines or snippets, followed by up to as many metadata hits. Their
 * texts are in `arena`; the caller releases the list. */
match_list matches_choose(const struct evaluation *evaluation, size_t doc_id, size_t max_lines,
                          struct arena *arena);
void match_show(struct text_match *match, size_t start, size_t end);
