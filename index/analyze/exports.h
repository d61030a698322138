/* A file's exports: the names that other files can import from it. */
#pragma once

#include "index/analyze/analyzer.h"

/* Visits a file's definitions that are neither private nor members, and the imported names that it
 * re-exports. A name may come more than once. */
void exports_each(const struct analysis *analysis, void (*visit)(void *context, const char *name),
                  void *context);
/* A hash of the exported names. It changes when they do, but not when they only move. */
int64_t exports_hash(const struct analysis *analysis);
