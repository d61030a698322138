/* The job that reads and analyzes one file, and says how the index has to change for it. */
#pragma once

#include "index/store/files.h"
#include "index/update/stages/update.h"

struct examination {
    struct job job;
    const struct update *update;
    const struct stored_file *stored; /* NULL for a new file */
    struct change change;
    size_t symbols, bytes; /* that the change holds, with its members */

    /* Private. */
    struct ctags *ctags;
    bool is_passing; /* it failed through no fault of the file's own */
    struct arena arena;
};

/* `path` and `stored` must outlive it. */
struct examination *examination_create(const struct update *update, const char *path,
                                       const struct stored_file *stored);
void examination_destroy(struct examination *examination);
