/* The private folder that a tagger's child runs in. ctags creates, fills and deletes a temporary file there
 * for every input, so the folder is in /dev/shm if that has ample room. Otherwise it is under
 * `scratch_folder`. */
#pragma once

#include "index/base/error.h"

/* Returns the path of a new folder, for the caller to free, or NULL. `*lock` gets a descriptor, for the
 * caller to close, that keeps a sweep away: a process id means nothing in another pid namespace. */
char *tagger_folder_create(const char *scratch_folder, int *lock, struct error *error);
/* Removes the folders that this user's killed processes left, in both places. */
void tagger_folder_sweep(const char *scratch_folder);
