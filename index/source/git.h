/* Where git keeps what is not in the tree. Nothing here runs git. */
#pragma once

#include "index/base/strings.h"

/* The user's own ignore file, or NULL. Adds the configuration files that decide this to `consulted`.
 * A repository's own configuration is untrusted and has no say. */
char *git_global_ignore_path(string_list *consulted);
/* Whether a folder is the top of a repository, a work tree or a submodule. */
bool git_is_repository(const char *folder);
/* Its info/exclude file, or NULL. */
char *git_exclude_path(const char *folder);
/* Where git keeps what is that work tree's own, and what all of them share. Both are NULL if its .git leads
 * somewhere that does not evidently belong to it. */
bool git_folders(const char *folder, char **own, char **shared);
/* The path of `name` in one of those, without links; NULL if a link leads elsewhere. */
char *git_resolve(const char *folder, const char *git_folder, const char *name);
