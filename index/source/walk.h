/* Lists the regular files of a tree, in parallel. What a symbolic link points to inside the tree is listed
 * under its own name. What is outside is not ours to read, unless the tree follows links: then each target is
 * listed once, under a link's name, and the only scope must be the root. */
#pragma once

#include "index/base/os/thread.h"
#include "index/source/ignore.h"
#include "index/source/stamp.h"

struct listed_file {
    const char *path; /* root-relative */
    struct stamp stamp;
};

struct listing {
    VECTOR(struct listed_file) files; /* sorted bytewise by path */
    bool is_cut;                      /* files were left out for the limit */
    VECTOR(struct arena) arenas;      /* own the paths */
};

/* Lists the files at or below each of `scopes`: root-relative paths, none below another, which need not
 * exist. A folder that cannot be read is listed as a file, so that reading it reports why. Of more than `max`
 * files, the deepest are left out. A cancelled walk returns what it has so far. */
struct listing walk_list(const struct tree *tree, const string_list *scopes, size_t max,
                         const atomic_bool *cancel);
void listing_release(struct listing *listing);

/* Whether the ignore rules would let in a file at the root-relative `path`, be it on disk or not. */
bool walk_admits(const struct tree *tree, const char *path);
/* Whether the ignore rules would let a walk into a root-relative folder. */
bool walk_enters(const struct tree *tree, const char *folder);
/* The rule that ignores a root-relative path, or a folder on the way to it, for the caller to free; or NULL.
 */
char *walk_explain(const struct tree *tree, const char *path, bool is_folder);
