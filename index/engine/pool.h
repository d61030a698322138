/* One worker thread for each core, each with a ctags child that it starts when it first needs it. */
#pragma once

#include "index/analyze/ctags/ctags.h"

#include <sys/queue.h>

struct pool;

/* Embed this in the job's own data, set `run`, and zero the rest. */
struct job {
    void (*run)(struct job *job, struct ctags *ctags);
    atomic_bool cancel; /* for `run` to poll */
    atomic_bool done;   /* once it is set, the job is its owner's again */
    /* Private. */
    TAILQ_ENTRY(job) link;
    struct job_queue *queue;
};

enum urgency { URGENCY_INTERACTIVE, URGENCY_BULK, URGENCY_COUNT };

struct pool *pool_create(const char *scratch_folder, enum priority priority, struct error *error);
/* No job may be left in it. */
void pool_destroy(struct pool *pool);

void pool_submit(struct pool *pool, struct job *job, enum urgency urgency);
/* Whether the job was done by the deadline, a clock_now() value. */
bool pool_wait(struct pool *pool, struct job *job, int64_t deadline);
/* Takes back a submitted job: it is dropped if it has not begun, else cancelled and waited for. */
void pool_withdraw(struct pool *pool, struct job *job);
