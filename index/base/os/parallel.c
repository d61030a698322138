#include "index/base/os/parallel.h"

#include "index/base/os/thread.h"

#include <assert.h>

/* A thread takes longer to start than a few small items take to do. */
enum { WINDOW = 512, ITEMS_PER_THREAD = 8 };

struct run {
    const struct parallel_loop *loop;
    pthread_mutex_t mutex;
    pthread_cond_t worked, finished;
    size_t taken, finished_count;
    bool done[WINDOW];
};

struct extra_thread {
    struct run *run;
    unsigned worker;
    pthread_t thread;
};

/* Does the work of the next index. Call it with the mutex held. Returns false if no index can be taken
 * now. */
static bool work_once(struct run *run, unsigned worker) {
    assert(worker < PARALLEL_MAX_WORKERS);
    if (run->taken == run->loop->count || run->taken - run->finished_count == WINDOW)
        return false;
    size_t index = run->taken++;
    pthread_mutex_unlock(&run->mutex);
    run->loop->work(run->loop->context, worker, index);
    pthread_mutex_lock(&run->mutex);
    run->done[index % WINDOW] = true;
    if (index == run->finished_count)
        pthread_cond_signal(&run->worked);
    return true;
}

static void *run_extra_thread(void *argument) {
    struct extra_thread *extra_thread = argument;
    struct run *run = extra_thread->run;
    pthread_mutex_lock(&run->mutex);
    while (run->taken < run->loop->count)
        if (!work_once(run, extra_thread->worker))
            pthread_cond_wait(&run->finished, &run->mutex);
    pthread_mutex_unlock(&run->mutex);
    return NULL;
}

static void run_calling_thread(struct run *run) {
    const struct parallel_loop *loop = run->loop;
    pthread_mutex_lock(&run->mutex);
    while (run->finished_count < loop->count) {
        size_t next = run->finished_count;
        if (run->done[next % WINDOW]) {
            pthread_mutex_unlock(&run->mutex);
            if (loop->finish)
                loop->finish(loop->context, next);
            pthread_mutex_lock(&run->mutex);
            run->done[next % WINDOW] = false;
            /* Threads that wait for room in the window are woken now and then, not for each item. */
            if (++run->finished_count % (WINDOW / 8) == 0 || run->finished_count == loop->count)
                pthread_cond_broadcast(&run->finished);
        } else if (!work_once(run, 0)) {
            pthread_cond_wait(&run->worked, &run->mutex);
        }
    }
    pthread_mutex_unlock(&run->mutex);
}

void parallel_run(const struct parallel_loop *loop) {
    struct run run = {.loop = loop,
                      .mutex = PTHREAD_MUTEX_INITIALIZER,
                      .worked = PTHREAD_COND_INITIALIZER,
                      .finished = PTHREAD_COND_INITIALIZER};
    struct extra_thread extra_threads[PARALLEL_MAX_WORKERS];
    size_t cores = thread_core_count();
    unsigned count = 1;
    for (; count < cores && count < PARALLEL_MAX_WORKERS && count <= loop->count / ITEMS_PER_THREAD;
         count++) {
        extra_threads[count] = (struct extra_thread){.run = &run, .worker = count};
        if (pthread_create(&extra_threads[count].thread, NULL, run_extra_thread, &extra_threads[count]) != 0)
            break;
    }
    run_calling_thread(&run);
    while (--count)
        pthread_join(extra_threads[count].thread, NULL);
}
