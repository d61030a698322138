/* Where git keeps the ignore rules that are not in the tree. Nothing here runs git. */
#pragma once

#include "index/base/strings.h"

/* The user's own ignore file, or NULL. Adds the configuration files that decide this to `consulted`.
 * A repository's own configuration is untrusted and has no say. */
char *git_global_ignore_path(string_list *consulted);
/* The info/exclude file of the repository, work tree or submodule at `folder`; NULL if it is none. */
char *git_exclude_path(const char *folder);
/* Where git keeps what is that work tree's own, and what all of them share. Both are NULL if it is none. */
bool git_folders(const char *folder, char **own, char **shared);
