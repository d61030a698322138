/* The ignore rules, which decide which files of a workspace are indexed. In order of precedence:
 * version-control folders and the index never are; then come the `exclude` setting, .ignore files, and,
 * inside a repository only, .gitignore files, info/exclude and core.excludesFile, none of which
 * applies to a tracked file. Deeper files win over those above them. */
#pragma once

#include "index/base/arena.h"
#include "index/base/strings.h"
#include "index/source/git_index.h"
#include "index/source/passed_over.h"

/* The tree that a scan covers, and callbacks that tell a file watcher what to watch. */
struct tree {
    const char *root;         /* absolute, without links */
    const char *index_folder; /* also absolute and without links; may be NULL */
    const string_list *exclude;
    /* Optional, and called on any thread. */
    void (*entering)(void *context, const char *folder); /* root-relative; called before it is read */
    void (*consulting)(void *context, const char *file); /* absolute: a rules file outside the scan */
    void (*following)(void *context, const char *file);  /* absolute: a file that changes with the history */
    void *context;
    struct passed_over *passed_over; /* may be NULL */
    struct git_indexes *git_indexes; /* with NULL, git's rules apply to the files that it tracks too */
    bool follows_links;              /* that lead out of the root */
};

/* A name that no rule matches, unless it matches every name. */
#define IGNORE_ANY_NAME "any-name"

/* The rules in force in one folder. Immutable; lives in the arena that it was made with. */
struct ignore;

/* The rules of the root. `tree` must outlive them. */
const struct ignore *ignore_open(const struct tree *tree, struct arena *arena);
/* The rules of `folder`, an absolute path directly below the folder of `parent`. */
const struct ignore *ignore_enter(const struct ignore *parent, const char *folder, struct arena *arena);
/* Whether `path` is ignored. It is absolute, and directly below the folder of `ignore`. */
bool ignore_excludes(const struct ignore *ignore, const char *path, bool is_folder);
/* The rule for which ignore_excludes() holds, in words, for the caller to free; NULL if it does not. */
char *ignore_explain(const struct ignore *ignore, const char *path, bool is_folder);
/* For a path that is ignored: whether an ignore file that ripgrep reads too is the reason. */
bool ignore_is_shared(const struct ignore *ignore, const char *path, bool is_folder);
/* Whether a change to a file or folder of this name can change the rules. */
bool ignore_depends_on(const char *name);
