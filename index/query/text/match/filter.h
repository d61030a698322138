/* The query filters that test a file as a whole: its language, path, kinds, dates and size. */
#pragma once

#include "index/query/syntax/tree.h"
#include "index/store/docs/doc_table.h"

/* Whether a file passes a filter. Not for def: and ref:, which are term queries. An in: filter passes every
 * file. */
bool filter_passes(const struct node *node, const struct doc_info *file);
/* The index of a filter's boost in struct boosts, or -1 if the filter adds nothing to a score. */
int filter_boost(const struct node *node);
