/* Where a workspace's index lives:
 *
 *   INDEX_FOLDER/NAME-HASH/vFORMAT/
 *       root       the workspace's path; its time is that of the index's last use
 *       lock       held by the process that is writing
 *       queries.db the log of costly queries
 *       current    a link to the generation in use
 *       g-XXXXXX/  a generation: index.db, last-commit, and its N.symbols and N.regex segments
 *
 * Each format has a folder of its own, so no version touches what a newer one wrote. */
#pragma once

#include "index/base/error.h"

/* Raise this with any change to the schema, the segment layout, the tokens or the kinds' numbers. A table
 * that an older release can ignore needs no new format: it goes among schema.c's added tables. */
enum { INDEX_FORMAT = 2, OLDEST_INDEX_FORMAT = 1 /* that is migrated */ };

/* The index dir of the workspace at `root`. The caller frees this path, and every other `char *` from this
 * header. */
char *index_dir_path(const char *index_folder, const char *root);
/* The path `folder`/NAME-HASH, where NAME and HASH are made from `root`. */
char *index_dir_named_after(const char *folder, const char *root);
/* The path of the current generation, or NULL if there is none. */
char *index_dir_current(const char *index_dir);

/* Keeps the regex segments of a generation, and the generation itself, from being swept until the returned
 * descriptor is closed. A snapshot opens them only when it needs their text. Returns -1 on failure. */
int generation_pin(const char *generation);
/* Whether any process has pinned the generation. */
bool generation_is_pinned(const char *generation);

/* The functions below need the write lock; see write_lock.h. */

/* Makes an empty folder for a generation and returns its path; NULL on failure. */
char *index_dir_create_generation(const char *index_dir, struct error *error);
/* Makes `generation` current, atomically. */
bool index_dir_publish(const char *index_dir, const char *generation, struct error *error);
/* Deletes every generation that is neither current nor pinned, and the indexes of older formats. */
void index_dir_sweep(const char *index_dir);
/* Deletes the index. A file that tagseek did not put there stays, and so do the folders above it. */
void index_dir_remove(const char *index_dir);
