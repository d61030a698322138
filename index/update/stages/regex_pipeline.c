#include "index/update/stages/regex_pipeline.h"

#include "index/engine/engine.h"
#include "index/store/regex/regex_segments.h"

#include <assert.h>

/* A segment that is being built takes about ten times its text in memory. */
enum { MAX_BUILDING = 8, POLL_MILLISECONDS = 10 };

struct build_job {
    struct job job;
    struct regex_task task;
};

struct regex_pipeline {
    struct database *database;
    struct pool *pool;
    /* A ring buffer of the segments being built: `count` of them from `oldest`, and at most `width`. */
    struct build_job window[MAX_BUILDING];
    size_t oldest, count, width, done;
    int64_t last_file;
    bool is_exhausted;
};

struct regex_pipeline *regex_pipeline_create(const struct update *update) {
    struct regex_pipeline *regex_pipeline = memory_allocate(1, sizeof *regex_pipeline);
    regex_pipeline->database = update->database;
    regex_pipeline->pool = engine_spare_pool(update->engine);
    regex_pipeline->width = MINIMUM(thread_core_count() + (size_t)2, (size_t)MAX_BUILDING);
    return regex_pipeline;
}

struct regex_pipeline *regex_pipeline_create_for_bulk(const struct update *update) {
    return update->settings->regex_index &&
                   regex_segments_uncovered(update->database).bytes > 2 * (int64_t)REGEX_SEGMENT_BYTES
               ? regex_pipeline_create(update)
               : NULL;
}

static void build(struct job *job, const struct taggers *taggers) {
    (void)taggers;
    regex_task_build(&((struct build_job *)job)->task);
}

static void drop_oldest(struct regex_pipeline *regex_pipeline) {
    assert(regex_pipeline->count);
    pool_withdraw(regex_pipeline->pool, &regex_pipeline->window[regex_pipeline->oldest].job);
    regex_task_release(&regex_pipeline->window[regex_pipeline->oldest].task);
    regex_pipeline->oldest = (regex_pipeline->oldest + 1) % MAX_BUILDING;
    regex_pipeline->count--;
}

void regex_pipeline_advance(struct regex_pipeline *regex_pipeline) {
    while (regex_pipeline && regex_pipeline->count &&
           regex_pipeline->window[regex_pipeline->oldest].job.done) {
        regex_task_apply(regex_pipeline->database, &regex_pipeline->window[regex_pipeline->oldest].task);
        regex_pipeline->done += regex_pipeline->window[regex_pipeline->oldest].task.files.count;
        drop_oldest(regex_pipeline);
    }
    while (regex_pipeline && !regex_pipeline->is_exhausted && regex_pipeline->count < regex_pipeline->width) {
        struct build_job *slot =
            &regex_pipeline->window[(regex_pipeline->oldest + regex_pipeline->count) % MAX_BUILDING];
        regex_pipeline->is_exhausted =
            !regex_task_load(regex_pipeline->database, &regex_pipeline->last_file, &slot->task);
        if (!regex_pipeline->is_exhausted) {
            slot->job = (struct job){.run = build};
            regex_pipeline->count++;
            pool_submit(regex_pipeline->pool, &slot->job, URGENCY_BULK);
        }
    }
}

void regex_pipeline_close(struct regex_pipeline *regex_pipeline) {
    regex_pipeline->is_exhausted = true;
}

bool regex_pipeline_await(struct regex_pipeline *regex_pipeline) {
    if (regex_pipeline->count)
        pool_wait(regex_pipeline->pool, &regex_pipeline->window[regex_pipeline->oldest].job,
                  clock_now() + POLL_MILLISECONDS);
    return regex_pipeline->count || !regex_pipeline->is_exhausted;
}

size_t regex_pipeline_count(const struct regex_pipeline *regex_pipeline) {
    return regex_pipeline->done;
}

void regex_pipeline_destroy(struct regex_pipeline *regex_pipeline) {
    /* Withdraw the newest first, so that no worker moves on to a job that is about to be withdrawn. */
    for (size_t i = regex_pipeline ? regex_pipeline->count : 0; i-- > 0;)
        pool_withdraw(regex_pipeline->pool,
                      &regex_pipeline->window[(regex_pipeline->oldest + i) % MAX_BUILDING].job);
    while (regex_pipeline && regex_pipeline->count)
        drop_oldest(regex_pipeline);
    free(regex_pipeline);
}
