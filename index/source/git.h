/* Finds git's own files: repository folders and the ignore files outside the tree. Nothing here runs git. The
 * caller frees every `char *` result. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/strings.h"

/* The path of the ignore file that core.excludesFile names, or of its default; or NULL. The configuration is
 * that of the work tree at `top`, or with NULL only the user's. Adds the files that decide this to
 * `consulted`. Nothing else is taken from a repository's own configuration, which is untrusted. */
char *git_configured_ignore_path(const char *top, string_list *consulted);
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
/* The text of the file that git_resolve() finds, for the caller to release; empty if it cannot be read. */
struct buffer git_read_file(const char *folder, const char *git_folder, const char *name);
/* What the HEAD file in the git folder `own` has: "refs/heads/NAME" or a commit's id. */
char *git_read_head(const char *own);
/* Whether `folder`, which lies below `root`, is a second checkout made by `git worktree add`, while `root`
 * holds another checkout too. */
bool git_is_linked_worktree(const char *folder, const char *root);
