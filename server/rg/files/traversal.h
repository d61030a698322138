/* Finds the files below one folder that ripgrep would search: by reading the folders, or from a list. */
#pragma once

#include "index/source/prefilter.h"
#include "server/rg/files/filter.h"

struct traversal {
    const struct filter *filter;
    struct output *output;
    struct entry_paths start; /* `shown` is "" for the current folder, when no path was given */
    /* Gets each file; returning false ends the traversal. `worker` is below PARALLEL_MAX_WORKERS, and differs
     * between threads. */
    bool (*visit)(void *context, unsigned worker, struct entry_paths file);
    void *context;
};

/* Reads the folders: with one thread and in order if the output is serial, else on all cores. */
void traversal_walk(const struct traversal *traversal);
/* Visits, on the calling thread, those of the answer's files that the filter admits, and walks its other
 * entries. `root` is the workspace's. Returns false, before any visit, if the list cannot be relied on. */
bool traversal_follow_list(const struct traversal *traversal, const char *root,
                           const struct prefilter_answer *answer);
/* Orders paths as --sort path does: name by name. */
int traversal_compare_paths(const char *a, const char *b);
