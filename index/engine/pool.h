/* A thread pool: one worker for each core, each with taggers that it starts on first use. Any thread
 * may submit jobs and wait for them. The caller owns a job, and keeps it alive until it is done. */
#pragma once

#include "index/analyze/tagging.h"

#include <sys/queue.h>

struct pool;

/* One unit of work. Embed it in the job's own data, set `run`, and zero the rest. */
struct job {
    void (*run)(struct job *job, const struct taggers *taggers);
    atomic_bool cancel; /* for `run` to poll */
    atomic_bool done;   /* once this is set, the pool no longer touches the job */
    /* Private. */
    TAILQ_ENTRY(job) link;
    struct job_queue *queue;
    bool is_awaited; /* only then does its end wake anyone */
};

/* Workers take every interactive job before any bulk job. */
enum urgency { URGENCY_INTERACTIVE, URGENCY_BULK, URGENCY_COUNT };

/* Starts the workers at `priority`. Their taggers use `scratch_folder`. Fails only if no thread
 * starts. */
struct pool *pool_create(const char *scratch_folder, enum priority priority, struct error *error);
/* Joins the workers and frees the pool. No job may be left in it. */
void pool_destroy(struct pool *pool);

void pool_submit(struct pool *pool, struct job *job, enum urgency urgency);
/* Waits for a job. Returns whether it was done by the deadline, a clock_now() value. */
bool pool_wait(struct pool *pool, struct job *job, int64_t deadline);
/* Takes back a submitted job: it is dropped if it has not begun, else cancelled and waited for. */
void pool_withdraw(struct pool *pool, struct job *job);
