/* The macros of the workspace's C and C++ headers, and which files' symbols depend on which of them. */
#pragma once

#include "index/analyze/macros/header_macros.h"
#include "index/analyze/macros/macro.h"
#include "index/base/strings.h"
#include "index/store/db/database.h"

/* Stores what header_macros_extract() gave for a header, which is nothing for one that is gone. Appends the
 * names that are now defined differently to `changed`. Needs a write transaction. */
void macros_store(struct database *database, const char *path, const struct buffer *definitions,
                  macro_names *changed);
/* Returns the table of all headers' macros, with a reference for the caller to drop: `known` if that is
 * current, else a new one. `known` may be NULL. */
struct macro_table *macros_load(struct database *database, struct macro_table *known);

void macro_uses_store(struct database *database, int64_t file, const macro_names *used);
/* Returns the names in a row of the macro_uses table, for the caller to release. */
macro_names macro_uses_unpack(struct buffer packed);
void macro_uses_delete(struct database *database, int64_t file);
/* Returns the paths of the files that depend on any of the sorted `names`. */
string_list macro_uses_find(struct database *database, const macro_names *names);
/* Marks files so that a scan analyzes them again. Needs a write transaction. */
void macro_uses_invalidate(struct database *database, const string_list *paths);
