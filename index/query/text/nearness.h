/* Nearness: finds, in each file that matches a query, the window in which its words lie closest together. */
#pragma once

#include "index/query/page_cursor.h"
#include "index/query/text/match/evaluate.h"

/* Sets the evaluation's `windows`, on all cores, if its query has enough words. Which words take part depends
 * only on the query and on `statistics`, so every page of a search agrees on a file's window. */
void nearness_find(struct evaluation *evaluation, const struct statistics *statistics);

/* Whether a term query is one of the words whose nearness counts. */
bool nearness_counts(const struct term_query *term_query);
