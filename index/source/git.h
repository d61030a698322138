/* Where git keeps the ignore rules that are not in the tree. Nothing here runs git. */
#pragma once

#include "index/base/strings.h"

/* The user's own ignore file, or NULL. Adds the configuration files that decide this to `consulted`.
 * A repository's own configuration is untrusted and has no say. */
char *git_global_ignore_path(string_list *consulted);
/* The info/exclude file of the repository, work tree or submodule at `folder`; NULL if it is none. */
char *git_exclude_path(const char *folder);
