#include "index/store/db/heartbeat.h"

#include "index/base/memory.h"
#include "index/base/os/thread.h"

#include <stdlib.h>
#include <unistd.h>

struct heartbeat {
    int descriptor;
    off_t offset;
    uint64_t count;
    pthread_t thread;
    pthread_mutex_t mutex; /* guards `count` and `is_stopping` */
    pthread_cond_t stopping;
    bool is_stopping;
};

static void beat(struct heartbeat *heartbeat) {
    uint64_t next = heartbeat->count + 1;
    heartbeat->count += pwrite(heartbeat->descriptor, &next, sizeof next, heartbeat->offset) == sizeof next;
}

static void *run(void *argument) {
    struct heartbeat *heartbeat = argument;
    pthread_mutex_lock(&heartbeat->mutex);
    while (!heartbeat->is_stopping)
        if (!condition_wait_until(&heartbeat->stopping, &heartbeat->mutex,
                                  clock_now() + HEARTBEAT_MILLISECONDS))
            beat(heartbeat);
    pthread_mutex_unlock(&heartbeat->mutex);
    return NULL;
}

static void destroy(struct heartbeat *heartbeat) {
    pthread_cond_destroy(&heartbeat->stopping);
    pthread_mutex_destroy(&heartbeat->mutex);
    free(heartbeat);
}

struct heartbeat *heartbeat_start(int descriptor, off_t offset) {
    struct heartbeat *heartbeat = memory_allocate(1, sizeof *heartbeat);
    heartbeat->descriptor = descriptor;
    heartbeat->offset = offset;
    pthread_mutex_init(&heartbeat->mutex, NULL);
    condition_init(&heartbeat->stopping);
    if (pthread_create(&heartbeat->thread, NULL, run, heartbeat) != 0) {
        destroy(heartbeat);
        return NULL;
    }
    pthread_mutex_lock(&heartbeat->mutex);
    beat(heartbeat);
    pthread_mutex_unlock(&heartbeat->mutex);
    return heartbeat;
}

void heartbeat_stop(struct heartbeat *heartbeat) {
    if (!heartbeat)
        return;
    pthread_mutex_lock(&heartbeat->mutex);
    heartbeat->is_stopping = true;
    pthread_cond_signal(&heartbeat->stopping);
    pthread_mutex_unlock(&heartbeat->mutex);
    pthread_join(heartbeat->thread, NULL);
    destroy(heartbeat);
}
