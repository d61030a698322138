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

enum lock_outcome { LOCK_TAKEN, LOCK_BUSY, LOCK_FAILED };

/* Creates the home if need be. Closing the descriptor gives up the lock, or the wait for it. */
int index_dir_open_lock(const char *index_dir, const char *root, struct error *error);
/* Never blocks. After LOCK_BUSY, the holder can see that someone waits. */
enum lock_outcome index_dir_lock(int descriptor, struct error *error);
bool index_dir_lock_is_awaited(int descriptor);
/* False once the lock has been broken or its folder deleted. It then counts for nothing. */
bool index_dir_lock_is_current(const char *index_dir, int descriptor);
bool index_dir_lock_holder_is_stopped(int descriptor);
/* Puts a new lock in the place of one that is busy, and returns it, taken; or -1. */
int index_dir_break_lock(const char *index_dir, int descriptor);

/* These need the lock. */
char *index_dir_create_generation(const char *index_dir, struct error *error);
/* Makes `generation` current, atomically. */
bool index_dir_publish(const char *index_dir, const char *generation, struct error *error);
/* Deletes the other generations, and the indexes of older formats. Readers keep what they have open. */
void index_dir_sweep(const char *index_dir);
