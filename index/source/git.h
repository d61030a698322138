/* Finds git's own files: repository folders and the ignore files outside the tree. Nothing here runs git. The
 * caller frees every `char *` result. */
#pragma once

#include "index/base/strings.h"

/* The path of the user's global ignore file, or NULL. Adds the configuration files that decide this to
 * `consulted`. A repository's own configuration is untrusted and has no say. */
char *git_global_ignore_path(string_list *consulted);
/* Whether a folder is the top of a repository, a work tree or a submodule. */
bool git_is_repository(const char *folder);
/* The path of the info/exclude file of the repository whose top is `folder`, or NULL. */
char *git_exclude_path(const char *folder);
/* Finds the git folders of the work tree at `folder`: its `own` ($GIT_DIR), and the one `shared` by all work
 * trees of the repository ($GIT_COMMON_DIR). Returns false, with both NULL, if its .git leads somewhere that
 * does not evidently belong to it. */
bool git_folders(const char *folder, char **own, char **shared);
/* The real path of `name` in `git_folder`, which is from git_folders(); NULL if a link leads out of that
 * folder. */
char *git_resolve(const char *folder, const char *git_folder, const char *name);
/* Whether `folder`, which lies below `root`, is a second checkout made by `git worktree add`, while `root`
 * holds another checkout too. */
bool git_is_linked_worktree(const char *folder, const char *root);
