/* The filters that look at a file as a whole. */
#pragma once

#include "index/query/syntax/tree.h"
#include "index/store/docs/doc_table.h"

/* For any filter but def: and ref:, which are terms. */
bool filter_passes(const struct node *node, const struct doc_info *file);
/* The index of its boost in struct boosts, or -1 if it has none. */
int filter_boost(const struct node *node);
