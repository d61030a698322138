/* Path manipulation as text, without touching the disk. A relative path has no leading "./" or trailing "/";
 * "" is the root itself. The caller frees every `char *` result. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Joins two parts with a slash. Either part may be "". */
char *path_join(const char *folder, const char *name);
/* The part of `path` after the last slash. */
const char *path_name(const char *path);
/* The number of slashes in `path`. */
unsigned path_depth(const char *path);
/* The folder that holds `path`: "" for a relative path of one name; "/" for "/" and its children. */
char *path_parent(const char *path);
/* The length of what path_parent() gives for a relative path. */
size_t path_folder_length(const char *path);
/* The file's name from its last dot on, such as ".c"; "" if the name has no dot. */
const char *path_extension(const char *path);
bool path_shares_folder(const char *a, const char *b);
/* Scores how near two relative paths are. The score rises with the folders that they share, and then falls
 * with the further folders that `other` has. */
int path_nearness(const char *from, const char *other);
/* Resolves `relative`, which may have "..", against a relative folder. Returns NULL if the result leaves the
 * root. */
char *path_follow(const char *folder, const char *relative);
/* What follows `folder` in `path`: "" for the folder itself, NULL for a path outside it. */
const char *path_below(const char *folder, const char *path);
/* Removes ".", ".." and doubled or trailing slashes from an absolute path, in place. */
void path_normalize(char *path);
/* The path of `name` under the XDG folder in the environment variable `variable`, or else under `fallback` in
 * the home folder. NULL when there is neither. */
char *path_user(const char *variable, const char *fallback, const char *name);
/* $HOME, or NULL if that is unset or not absolute. */
const char *path_home(void);
/* Whether an absolute path without links is the home folder, or a folder above it. This does read the disk.
 */
bool path_holds_home(const char *folder);
