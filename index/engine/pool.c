#include "index/engine/pool.h"

#include <assert.h>
#include <errno.h>

TAILQ_HEAD(job_queue, job);

struct pool {
    char *scratch_folder;
    enum priority priority;
    pthread_mutex_t mutex;
    pthread_cond_t submitted, finished;
    struct job_queue queues[URGENCY_COUNT];
    VECTOR(pthread_t) threads;
    bool stopping;
};

static void unqueue(struct job *job) {
    TAILQ_REMOVE(job->queue, job, link);
    job->queue = NULL;
}

static struct job *first_job(struct pool *pool) {
    for (int i = 0; i < URGENCY_COUNT; i++)
        if (!TAILQ_EMPTY(&pool->queues[i]))
            return TAILQ_FIRST(&pool->queues[i]);
    return NULL;
}

static void *work(void *argument) {
    struct pool *pool = argument;
    struct taggers taggers = taggers_create(pool->scratch_folder);
    thread_set_priority(pool->priority);
    pthread_mutex_lock(&pool->mutex);
    while (!pool->stopping) {
        struct job *job = first_job(pool);
        if (!job) {
            pthread_cond_wait(&pool->submitted, &pool->mutex);
            continue;
        }
        unqueue(job);
        pthread_mutex_unlock(&pool->mutex);
        job->run(job, &taggers);
        pthread_mutex_lock(&pool->mutex);
        /* Once it is done, the job may be freed. */
        bool is_awaited = job->is_awaited;
        job->done = true;
        if (is_awaited)
            pthread_cond_broadcast(&pool->finished);
    }
    pthread_mutex_unlock(&pool->mutex);
    taggers_release(&taggers);
    return NULL;
}

struct pool *pool_create(const char *scratch_folder, enum priority priority, struct error *error) {
    struct pool *pool = memory_allocate(1, sizeof *pool);
    pool->scratch_folder = string_copy(scratch_folder);
    pool->priority = priority;
    pthread_mutex_init(&pool->mutex, NULL);
    condition_init(&pool->submitted);
    condition_init(&pool->finished);
    for (int i = 0; i < URGENCY_COUNT; i++)
        TAILQ_INIT(&pool->queues[i]);
    /* Start at least two workers, so that one file that hangs ctags never holds up all the others. */
    for (unsigned count = MAXIMUM(thread_core_count(), 2U); count; count--) {
        pthread_t thread;
        errno = pthread_create(&thread, NULL, work, pool);
        if (errno)
            break;
        vector_push(&pool->threads, thread);
    }
    if (pool->threads.count)
        return pool;
    error_format_system(error, "start", "a thread");
    pool_destroy(pool);
    return NULL;
}

void pool_destroy(struct pool *pool) {
    if (!pool)
        return;
    pthread_mutex_lock(&pool->mutex);
    assert(!first_job(pool));
    pool->stopping = true;
    pthread_cond_broadcast(&pool->submitted);
    pthread_mutex_unlock(&pool->mutex);
    for (size_t i = 0; i < pool->threads.count; i++)
        pthread_join(pool->threads.items[i], NULL);
    vector_release(&pool->threads);
    pthread_cond_destroy(&pool->submitted);
    pthread_cond_destroy(&pool->finished);
    pthread_mutex_destroy(&pool->mutex);
    free(pool->scratch_folder);
    free(pool);
}

void pool_submit(struct pool *pool, struct job *job, enum urgency urgency) {
    assert(job->run && !job->queue && !job->done);
    pthread_mutex_lock(&pool->mutex);
    job->queue = &pool->queues[urgency];
    TAILQ_INSERT_TAIL(job->queue, job, link);
    pthread_cond_signal(&pool->submitted);
    pthread_mutex_unlock(&pool->mutex);
}

bool pool_wait(struct pool *pool, struct job *job, int64_t deadline) {
    pthread_mutex_lock(&pool->mutex);
    job->is_awaited = true;
    while (!job->done && condition_wait_until(&pool->finished, &pool->mutex, deadline)) {
    }
    bool done = job->done;
    pthread_mutex_unlock(&pool->mutex);
    return done;
}

void pool_withdraw(struct pool *pool, struct job *job) {
    pthread_mutex_lock(&pool->mutex);
    job->cancel = true;
    job->is_awaited = true;
    if (job->queue) {
        unqueue(job);
        job->done = true;
    }
    while (!job->done)
        pthread_cond_wait(&pool->finished, &pool->mutex);
    pthread_mutex_unlock(&pool->mutex);
}
