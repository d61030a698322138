#include "index/store/db/sigbus_guard.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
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

static atomic_uint faults;
static uintptr_t page_size;

/* Maps zeros over the page that was cut off a mapped file. Any other SIGBUS ends the process as usual. */
static void on_bus_error(int number, siginfo_t *details, void *context) {
    (void)context;
    char *page = (char *)details->si_addr - (uintptr_t)details->si_addr % page_size;
    faults++;
    if (details->si_code != BUS_ADRERR || syscall(MAP_CALL, page, page_size, PROT_READ | PROT_WRITE,
                                                  MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == -1) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

static void catch_bus_errors(void) {
    page_size = (uintptr_t)sysconf(_SC_PAGESIZE);
    sigaction(SIGBUS, &(struct sigaction){.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO}, NULL);
}

void sigbus_guard_install(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, catch_bus_errors);
}

unsigned sigbus_guard_fault_count(void) {
    sigbus_guard_install();
    return faults;
}
