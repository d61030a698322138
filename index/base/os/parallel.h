/* Spreads a loop over the cores, for as long as one call takes. */
#pragma once

#include <stddef.h>

enum { PARALLEL_MAX_WORKERS = 16 };

struct parallel_loop {
    size_t count;
    /* Runs on any thread. `worker` is below PARALLEL_MAX_WORKERS, and no two threads have the same. */
    void (*work)(void *context, unsigned worker, size_t index);
    /* Optional. Runs on the calling thread, for each index in order, once its work is done. The work
     * keeps only so far ahead of this. */
    void (*finish)(void *context, size_t index);
    void *context;
};

void parallel_run(const struct parallel_loop *loop);
