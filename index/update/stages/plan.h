/* A sorted diff of the disk against the index. */
#pragma once

#include "index/store/files.h"
#include "index/update/stages/update.h"

struct difference {
    const char *path;
    const struct stored_file *stored; /* NULL for a new file */
    bool removed;                     /* it is gone, or is now ignored */
};

struct plan {
    VECTOR(struct difference) differences; /* by path */
    /* What they point into. */
    struct listing listing;
    stored_files stored;
    struct arena arena;
};

/* Release the plan even after a failure. */
bool plan_make(struct plan *plan, const struct update *update, const string_list *scopes,
               struct error *error);
void plan_release(struct plan *plan);
