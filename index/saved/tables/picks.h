/* The files and symbols that the user has gone to, each with a weight that decays. They are in picks.db, in
 * the workspace's data folder, so they outlive the index. Any thread or process may call these; they block.
 */
#pragma once

#include "index/tagseek.h"

/* `now` is a clock_wall() value. `folder` may be NULL, which is an error here, and has no picks below. */
bool picks_add(const char *folder, const char *path, const char *name, int64_t now, struct error *error);
/* The picks, with their strings in `arena`. Picks that cannot be read count as none. */
pick_list picks_read(const char *folder, int64_t now, struct arena *arena);
bool picks_clear(const char *folder, struct error *error);
