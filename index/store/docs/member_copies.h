/* Files that editors can open in place of members: INDEX_FOLDER/copies/KEY/…/NAME. The key depends on the
 * contents, so a copy never changes. The time of its KEY folder is that of its last use, and a shared lock on
 * that folder keeps it. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"

/* The caller frees it. */
char *copy_path(const char *index_folder, const char *root, const char *member, int64_t hash);
/* Marks it as used now; false if it is not there. */
bool copy_use(const char *index_folder, const char *path);
bool copy_write(const char *index_folder, const char *path, const struct buffer *text, struct error *error);
/* As engine_hold_copy() and engine_trim_copies(). The second returns the bytes that are left. */
int copy_hold(const char *index_folder, const char *path);
int64_t copies_trim(const char *index_folder, int64_t size, int64_t spared);
