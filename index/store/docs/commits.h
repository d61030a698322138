/* The commits table. A commit's paths are root-relative, each with a NUL after it. */
#pragma once

#include "index/source/history/commit.h"
#include "index/store/db/database.h"

bool commits_have(struct database *database, const char *key);
/* These need a transaction. */
void commits_add(struct database *database, const struct commit *commit, const struct buffer *paths);
void commits_keep_only(struct database *database, const struct table *keys);

/* Rows for commits_next(), newest first: those whose message or author has these folded words. */
sqlite3_stmt *commits_with(struct database *database, bool by_author, const char *words);
/* What it gives is valid until the next call. */
bool commits_next(struct database *database, sqlite3_stmt *rows, struct commit *commit, struct buffer *paths);
