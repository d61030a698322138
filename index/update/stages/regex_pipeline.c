#include "index/update/stages/regex_pipeline.h"

#include "index/store/regex/regex_segments.h"
#include "index/engine/engine.h"

/* Each takes some ten times its text in memory. */
enum { MOST_BUILDING = 8, POLL_MILLISECONDS = 10 };

struct building {
    struct job job;
    struct regex_task task;
};

struct covering {
    struct database *database;
    struct pool *pool;
    /* A ring, oldest first. */
    struct building window[MOST_BUILDING];
    size_t oldest, count, width, done;
    int64_t last_file;
    bool is_exhausted;
};

struct covering *covering_create(const struct update *update) {
    struct covering *covering = memory_allocate(1, sizeof *covering);
    covering->database = update->database;
    covering->pool = engine_spare_pool(update->engine);
    covering->width = MINIMUM(thread_core_count() + (size_t)2, (size_t)MOST_BUILDING);
    return covering;
}

static void build(struct job *job, struct ctags *ctags) {
    (void)ctags;
    regex_task_build(&((struct building *)job)->task);
}

static void drop_oldest(struct covering *covering) {
    pool_withdraw(covering->pool, &covering->window[covering->oldest].job);
    regex_task_release(&covering->window[covering->oldest].task);
    covering->oldest = (covering->oldest + 1) % MOST_BUILDING;
    covering->count--;
}

void covering_advance(struct covering *covering) {
    while (covering && covering->count && covering->window[covering->oldest].job.done) {
        regex_task_apply(covering->database, &covering->window[covering->oldest].task);
        covering->done += covering->window[covering->oldest].task.files.count;
        drop_oldest(covering);
    }
    while (covering && !covering->is_exhausted && covering->count < covering->width) {
        struct building *slot = &covering->window[(covering->oldest + covering->count) % MOST_BUILDING];
        covering->is_exhausted = !regex_task_load(covering->database, &covering->last_file, &slot->task);
        if (!covering->is_exhausted) {
            slot->job = (struct job){.run = build};
            covering->count++;
            pool_submit(covering->pool, &slot->job, URGENCY_BULK);
        }
    }
}

bool covering_await(struct covering *covering) {
    if (covering->count)
        pool_wait(covering->pool, &covering->window[covering->oldest].job, clock_now() + POLL_MILLISECONDS);
    return covering->count || !covering->is_exhausted;
}

size_t covering_count(const struct covering *covering) {
    return covering->done;
}

void covering_destroy(struct covering *covering) {
    /* Newest first, so that no worker moves on to a job that is about to go. */
    for (size_t i = covering ? covering->count : 0; i-- > 0;)
        pool_withdraw(covering->pool, &covering->window[(covering->oldest + i) % MOST_BUILDING].job);
    while (covering && covering->count)
        drop_oldest(covering);
    free(covering);
}
