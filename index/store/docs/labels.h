/* The labels table: the sections, metadata fields and boosts of prose documents. See struct label. */
#pragma once

#include "index/analyze/prose/prose.h"
#include "index/store/db/database.h"

void labels_store(struct database *database, int64_t file, const struct label *labels, size_t count);

/* Selects, by file and for labels_next(), the labels called `name` whose folded words contain `words`. */
sqlite3_stmt *labels_with(struct database *database, const char *name, const char *words);
/* Selects, for labels_next(), the labels called `name` of one file. */
sqlite3_stmt *labels_of(struct database *database, const char *name, int64_t file);
/* Reads the next label and its file; false after the last. The label's strings are valid until the next
 * call. */
bool labels_next(struct database *database, sqlite3_stmt *rows, int64_t *file, struct label *label);
