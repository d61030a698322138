/* Read-only copies of the members of archives and binaries, which editors open in their place:
 * INDEX_FOLDER/copies/KEY/…/NAME. The key depends on the contents, so a copy never changes. The modification
 * time of a KEY folder is that of the copy's last use, and a shared lock on the folder keeps the copy from
 * being deleted. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"

/* The path for the copy of `member` whose text has this hash, for the caller to free. */
char *copy_path(const char *index_folder, const char *root, const char *member, int64_t hash);
/* Marks the copy at `path` as used now. Returns false if it does not exist. */
bool copy_use(const char *index_folder, const char *path);
/* Writes the copy at `path` atomically. */
bool copy_write(const char *index_folder, const char *path, const struct buffer *text, struct error *error);
/* Returns a descriptor that keeps the copy at `path` from being deleted until it is closed; -1 if `path` is
 * no copy. */
int copy_hold(const char *index_folder, const char *path);
/* Deletes the least recently used copies beyond `size` bytes, but none that is held or was used since
 * `spared`, a clock_wall() value. Returns the bytes that are left. */
int64_t copies_trim(const char *index_folder, int64_t size, int64_t spared);
