#include "index/store/db/sigbus_guard.h"

#include "index/base/memory.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The handler makes the bare system call, since whatever wraps mmap() need not be async-signal-safe. */
#ifdef SYS_mmap2
#define MAP_CALL SYS_mmap2
#else
#define MAP_CALL SYS_mmap
#endif

/* A guarded range; `start` is 0 in one that is free for reuse. The handler can take no lock, so ranges are
 * never unlinked or freed. */
struct range {
    atomic_uintptr_t start, end;
    struct range *next;
};

static struct range *_Atomic ranges;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER; /* for changing the ranges */
static atomic_uint faults;
static uintptr_t page_size;
static struct sigaction previous_action;

static bool is_guarded(uintptr_t address) {
    for (const struct range *range = ranges; range; range = range->next) {
        uintptr_t start = range->start;
        /* The start is read again in case the range was reused meanwhile. */
        if (start && start <= address && address < range->end && range->start == start)
            return true;
    }
    return false;
}

static void on_bus_error(int number, siginfo_t *details, void *context) {
    (void)context;
    int saved_errno = errno;
    uintptr_t address = (uintptr_t)details->si_addr;
    bool is_ours = details->si_code == BUS_ADRERR && is_guarded(address);
    /* The fault is counted first, since other threads read the zeros without a fault of their own. */
    faults += is_ours;
    if (!is_ours || syscall(MAP_CALL, address - address % page_size, page_size, PROT_READ,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == -1) {
        sigaction(number, &previous_action, NULL);
        raise(number);
    }
    errno = saved_errno;
}

/* Needs the mutex. */
static struct range *find_range(uintptr_t start) {
    struct range *range = ranges;
    while (range && range->start != start)
        range = range->next;
    return range;
}

void sigbus_guard_add(const void *start, size_t size) {
    pthread_mutex_lock(&mutex);
    if (!page_size) {
        page_size = (uintptr_t)sysconf(_SC_PAGESIZE);
        sigaction(SIGBUS, &(struct sigaction){.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO},
                  &previous_action);
    }
    struct range *range = find_range(0);
    if (!range) {
        range = memory_allocate(1, sizeof *range);
        range->next = ranges;
        ranges = range;
    }
    range->end = (uintptr_t)start + size;
    range->start = (uintptr_t)start;
    pthread_mutex_unlock(&mutex);
}

void sigbus_guard_remove(const void *start) {
    pthread_mutex_lock(&mutex);
    struct range *range = find_range((uintptr_t)start);
    if (range)
        range->start = 0;
    pthread_mutex_unlock(&mutex);
}

unsigned sigbus_guard_fault_count(void) {
    return faults;
}
