/* A parallel for loop. Its threads last for one call of parallel_run(). */
#pragma once

#include <stddef.h>

enum { PARALLEL_MAX_WORKERS = 16 };

struct parallel_loop {
    size_t count;
    /* Called once for each index below `count`, on any thread. `worker` is below PARALLEL_MAX_WORKERS and
     * differs between threads, so it can index per-thread state. */
    void (*work)(void *context, unsigned worker, size_t index);
    /* Optional. Called on the calling thread, for each index in order, once its work is done. `work` runs
     * only a bounded number of indexes ahead of `finish`. */
    void (*finish)(void *context, size_t index);
    void *context;
};

/* Returns when every index is finished. The calling thread works too, as worker 0. */
void parallel_run(const struct parallel_loop *loop);
