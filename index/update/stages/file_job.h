/* The worker job of the symbols stage: reads and analyzes one file, and works out how the index has to change
 * for it. The job does not touch the database. */
#pragma once

#include "index/update/stages/plan.h"

struct file_job {
    struct job job;
    const struct update *update;
    const struct difference *difference;
    const struct macro_table *macros;
    bool defers_unpacking; /* the caller may set this before it submits the job */
    bool is_deferred;      /* the file needs unpacking, so `change` changes nothing */
    struct change change;  /* the result, valid once the job is done */
    size_t symbols, bytes; /* how much `change` holds, including its members */

    /* Private. */
    const struct taggers *taggers;
    /* The analysis failed through no fault of the file's, so the next scan tries again. */
    bool failure_is_transient;
    struct arena arena;
};

/* Creates a job for the caller to submit to a pool. The arguments must outlive the job. */
struct file_job *file_job_create(const struct update *update, const struct difference *difference,
                                 const struct macro_table *macros);
/* The job must not be in a pool. */
void file_job_destroy(struct file_job *file_job);
