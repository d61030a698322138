/* Finds the passages in which a line query's terms lie close together, from token positions alone. */
#pragma once

#include "index/query/lines/term_postings.h"

/* Returns the best passages, best first, for the caller to release. */
passage_list passages_find(struct line_context *context, const struct term_postings *postings);
