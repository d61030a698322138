/* Finds a workspace's siblings: the other workspaces with an index in the same folder that are the same part
 * of another work tree of its git repository, or of a clone that has a commit in common with it. */
#pragma once

#include "index/update/stages/update.h"

struct sibling {
    char *root, *generation;
    bool is_shallow; /* its repository, or ours, lacks old commits */
    size_t distance; /* how many of the recent commits only one of the two has */
};

struct siblings {
    VECTOR(struct sibling) list; /* the nearest first */
    struct table commits;        /* the keys of our own recent commits; filled only if `list` has any */
    struct arena arena;
};

/* Whether a generation has been through a whole scan with the update's scope, and has this META_ANALYZER. */
bool sibling_suits(struct database *database, const struct update *update, int64_t analyzer);
/* Lists the siblings whose indexes suit. One that cannot be read is left out. */
struct siblings siblings_find(const struct update *update, int64_t analyzer);
void siblings_release(struct siblings *siblings);
