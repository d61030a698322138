/* Interprets the values of query filters: kinds, contexts, names, dates and sizes. */
#pragma once

#include "index/query/syntax/tree.h"

/* Fills in a filter node's `kind`, `context`, or `min` and `max` from its text. Returns NULL, or for a bad
 * value a description of what was expected. */
const char *value_interpret(struct node *node);
