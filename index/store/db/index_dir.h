/* Where a workspace's index lives:
 *
 *   INDEX_FOLDER/NAME-HASH/vFORMAT/
 *       root       the workspace's path
 *       lock       held by the process that is writing
 *       queries.db the log of costly queries
 *       current    a link to the generation in use
 *       g-XXXXXX/  a generation: index.db, and its N.symbols and N.regex segments
 *
 * Each format has a folder of its own, so no version touches what a newer one wrote. */
#pragma once

#include "index/base/error.h"

/* Raise this with any change to the schema, the segment layout, the tokens or the kinds' numbers. */
enum { INDEX_FORMAT = 1 };

/* Every `char *` here is a path that the caller frees. */
char *index_dir_path(const char *index_folder, const char *root);
/* NAME-HASH, under any folder. */
char *index_dir_named_after(const char *folder, const char *root);
/* The current generation, or NULL. */
char *index_dir_current(const char *index_dir);

/* These need the lock. */
char *index_dir_create_generation(const char *index_dir, struct error *error);
/* Makes `generation` current, atomically. */
bool index_dir_publish(const char *index_dir, const char *generation, struct error *error);
/* Deletes the other generations, and the indexes of older formats. Readers keep what they have open. */
void index_dir_sweep(const char *index_dir);
