/* Threads, time and cancellation. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* Milliseconds on the monotonic clock. */
int64_t clock_now(void);
/* Nanoseconds since the epoch, comparable with file times. */
int64_t clock_wall(void);

/* The number of cores that this process may use. */
unsigned thread_core_count(void);

/* The values are niceness, as for nice(1). */
enum priority { PRIORITY_LOW = 10, PRIORITY_LOWER = 17 };
/* Lets interactive work go first: applies to the calling thread and to what it starts. */

void thread_set_priority(enum priority priority);

/* Initializes a condition variable whose deadlines are clock_now() values. */
void condition_init(pthread_cond_t *condition);
/* Waits on a condition from condition_init(). Returns false when the deadline has passed. */
bool condition_wait_until(pthread_cond_t *condition, pthread_mutex_t *mutex, int64_t deadline);

/* Long work polls a flag that any thread may raise. NULL never cancels. */
static inline bool cancel_requested(const atomic_bool *flag) {
    return flag && atomic_load_explicit(flag, memory_order_relaxed);
}
