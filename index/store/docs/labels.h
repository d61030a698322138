/* The labels of prose: its sections, fields and boosts. */
#pragma once

#include "index/analyze/prose/prose.h"
#include "index/store/db/database.h"

void labels_store(struct database *database, int64_t file, const struct label *labels, size_t count);

/* Rows for labels_next(): those of a name whose folded words hold `words`, by file; those that one file has.
 */
sqlite3_stmt *labels_with(struct database *database, const char *name, const char *words);
sqlite3_stmt *labels_of(struct database *database, const char *name, int64_t file);
/* The label is valid until the next call. */
bool labels_next(struct database *database, sqlite3_stmt *rows, int64_t *file, struct label *label);
