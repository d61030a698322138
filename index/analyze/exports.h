/* The names that a file offers to others. */
#pragma once

#include "index/analyze/analyzer.h"

/* Visits its definitions that are neither private nor members, and the names that it passes on from its
 * imports. A name may come more than once. */
void exports_each(const struct analysis *analysis, void (*visit)(void *context, const char *name),
                  void *context);
/* Changes when they do, but not when they only move. */
int64_t exports_hash(const struct analysis *analysis);
