/* File types: named sets of globs, for --type and --type-not. */
#pragma once

#include "index/source/rules.h"
#include "server/rg/flags/flags.h"

/* Each is a name and then its globs, with spaces between. Ends with NULL. */
extern const char *const known_types[];

/* Makes rules of the selected types: VERDICT_KEEP for a name that --type selects, and VERDICT_IGNORE for one
 * that --type-not does. `*selects` tells whether there is a --type. A type that is unknown here may be one of
 * a later ripgrep, so that is ERROR_FAILED. */
bool types_select(const rg_items *items, const struct rules **rules, bool *selects, struct arena *arena,
                  struct error *error);
/* Prints what --type-list does. */
bool types_print(const rg_items *items, struct error *error);
