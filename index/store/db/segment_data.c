#include "index/store/db/segment_data.h"

#include "index/base/os/file.h"
#include "index/base/table.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

static uint64_t checksum_of(const char *bytes, size_t size) {
    return hash_bytes(bytes + sizeof(struct segment_data_header), size - sizeof(struct segment_data_header));
}

void segment_data_seal(struct buffer *bytes) {
    ((struct segment_data_header *)(void *)bytes->data)->checksum = checksum_of(bytes->data, bytes->length);
}

/* The bare call, since whatever wraps mmap() need not be safe in a handler. */
#ifdef SYS_mmap2
#define MAP_CALL SYS_mmap2
#else
#define MAP_CALL SYS_mmap
#endif

static atomic_uint faults;
static uintptr_t page_size;

/* What has been cut off a mapped file reads as zeros from now on. */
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

unsigned segment_data_fault_count(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, catch_bus_errors);
    return faults;
}

bool segment_data_map(struct segment_data *segment_data, const char *path, struct error *error) {
    struct stat status = {0};
    segment_data_fault_count();
    int descriptor = file_open(path, FILE_REFUSE_LINKS, &status);
    void *bytes = descriptor < 0 ? MAP_FAILED
                                 : mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_SHARED, descriptor, 0);
    if (bytes == MAP_FAILED && (file_is_absent(errno) || errno == EINVAL))
        error_format(error, ERROR_DAMAGED, "%s is missing or empty", path);
    else if (bytes == MAP_FAILED)
        error_format_system(error, "map", path);
    if (descriptor >= 0)
        close(descriptor);
    *segment_data = bytes == MAP_FAILED ? (struct segment_data){0}
                                        : (struct segment_data){bytes, (size_t)status.st_size, true, 0};
    return segment_data->bytes;
}

struct segment_data segment_data_adopt(struct buffer *bytes) {
    size_t size = bytes->length;
    return (struct segment_data){buffer_detach(bytes), size, false, 0};
}

void segment_data_release(struct segment_data *segment_data) {
    if (segment_data->mapped)
        munmap(segment_data->bytes, segment_data->size);
    else
        free(segment_data->bytes);
    *segment_data = (struct segment_data){0};
}

bool segment_data_is_intact(const struct segment_data *segment_data) {
    return segment_data->size >= sizeof(struct segment_data_header) &&
           ((const struct segment_data_header *)segment_data->bytes)->checksum ==
               checksum_of(segment_data->bytes, segment_data->size);
}
