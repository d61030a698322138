/* Paths as text. A relative path has no leading "./" or trailing "/"; "" is the root itself. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Either part may be "". The caller frees the result, as for every `char *` here. */
char *path_join(const char *folder, const char *name);
const char *path_name(const char *path);
/* How many slashes it has. */
unsigned path_depth(const char *path);
/* "" for a relative path of one name; "/" for "/" and its children. */
char *path_parent(const char *path);
/* The length of what path_parent() gives for a relative path. */
size_t path_folder_length(const char *path);
/* From the last dot of its name on; "" if there is none. */
const char *path_extension(const char *path);
bool path_shares_folder(const char *a, const char *b);
/* Higher, the more folders two relative paths have in common and the fewer `other` has besides. */
int path_nearness(const char *from, const char *other);
/* `relative`, which may have "..", from a relative folder. NULL if that leaves the root. */
char *path_follow(const char *folder, const char *relative);
/* What follows `folder` in `path`: "" for the folder itself, NULL for a path outside it. */
const char *path_below(const char *folder, const char *path);
/* Removes ".", ".." and doubled or trailing slashes from an absolute path, in place. */
void path_normalize(char *path);
/* `name` under the XDG folder in `variable`, or else under `fallback` in the home folder. NULL when
 * there is neither. */
char *path_user(const char *variable, const char *fallback, const char *name);
/* NULL when the user has none. */
const char *path_home(void);
