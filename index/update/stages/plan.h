/* The plan of the symbols stage: a diff of the disk against the index, sorted by path. */
#pragma once

#include "index/store/files.h"
#include "index/update/stages/update.h"

struct difference {
    const char *path;
    const struct stored_file *stored; /* NULL for a new file */
    bool removed;                     /* the file is gone, or is now ignored */
    struct stamp learned;             /* of a header, when its macros were read; else zero */
};

struct plan {
    VECTOR(struct difference) differences; /* by path */
    /* The storage that the differences point into. */
    struct listing listing;
    stored_files stored;
    struct arena arena;
};

/* Walks the tree at and below `scopes`, and compares it with the index by file stamps. Release the plan even
 * after a failure. */
bool plan_make(struct plan *plan, const struct update *update, const string_list *scopes,
               struct error *error);
/* Adds indexed files that are to be analyzed again although they have not changed. Needs a transaction. */
void plan_add(struct plan *plan, const struct update *update, const string_list *paths);
/* Leaves the removal of headers to a later plan, whose header pass also removes their macros. */
void plan_defer_removed_headers(struct plan *plan);
void plan_release(struct plan *plan);
