/* What a result shows of its file: lines, blurbs, fields and commits. */
#pragma once

#include "index/query/text/match/evaluate.h"

enum { MAX_TEXT_LENGTH = 240, LEAD = 80, MAX_MATCHES_IN_LINE = 8 };

typedef VECTOR(struct text_match) match_list;

/* The caller releases the list. The texts are in `arena`. */
match_list matches_choose(const struct evaluation *evaluation, size_t number, size_t max_lines,
                          struct arena *arena);
/* Sets where in its text a match is. */
void match_show(struct text_match *match, size_t start, size_t end);
