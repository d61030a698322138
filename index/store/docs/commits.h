/* The commits table, which `history:` and `author:` search. A commit's paths are root-relative, each with a
 * NUL after it. */
#pragma once

#include "index/source/history/commit.h"
#include "index/store/db/database.h"

bool commits_have(struct database *database, const char *key);
/* Stores a commit. Needs a write transaction. */
void commits_add(struct database *database, const struct commit *commit, const struct buffer *paths);
/* Deletes every commit whose key is not in `keys`. Needs a write transaction. */
void commits_keep_only(struct database *database, const struct table *keys);

/* Selects, newest first and for commits_next(), the commits whose message, or with `by_author` whose author,
 * contains `words`. The words are folded as by tokens_fold_words(). */
sqlite3_stmt *commits_with(struct database *database, bool by_author, const char *words);
/* Reads the next commit; false after the last. The strings and `paths` are borrowed until the next call. */
bool commits_next(struct database *database, sqlite3_stmt *rows, struct commit *commit, struct buffer *paths);
