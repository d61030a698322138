/* Keeps the paths that a client names, and those that it is shown, inside the workspace. */
#pragma once

#include "index/base/error.h"

/* The root-relative path, without links, of a file or folder that exists below `root`; the caller frees it.
 * `given` is absolute, or relative to the root. The error does not tell whether a path outside exists. */
char *confine_path(const char *root, const char *given, struct error *error);

/* Whether a result's root-relative path leads outside `root`. The index has such files where a process with
 * the `followLinks` setting has written it. */
bool confine_is_outside(const char *root, const char *path);
