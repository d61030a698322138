/* The values that filters take: names, dates and sizes. */
#pragma once

#include "index/query/syntax/tree.h"

/* Fills in what the text of a filter node means. Returns NULL, or what was expected in its place. */
const char *value_interpret(struct node *node);
