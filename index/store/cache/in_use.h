/* Tells which indexes are in use: each open workspace shares a lock on one byte of INDEX_FOLDER/in-use,
 * chosen by its root. The locks go with their process, and work before the index exists. */
#pragma once

/* Marks the index of `root` as in use until `*descriptor`, which starts as -1, is closed. Call it again now
 * and then, in case the folder has been deleted. Waits briefly for a process that is deleting the index. */
void in_use_mark(const char *index_folder, const char *root, int *descriptor);
/* Keeps others from beginning to use the index, until the returned descriptor is closed. Returns -1 if the
 * index is in use. */
int in_use_exclude(const char *index_folder, const char *root);
