#include "index/store/db/write_lock.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/os/process.h"
#include "index/base/os/thread.h"
#include "index/base/table.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

int write_lock_open(const char *index_dir, const char *root, struct error *error) {
    char *lock = path_join(index_dir, "lock"), *label = path_join(index_dir, "root");
    int descriptor = -1;
    if (folder_create(index_dir, error) && (descriptor = open(lock, O_RDWR | O_CREAT | O_CLOEXEC, 0600)) < 0)
        error_format_system(error, "create", lock);
    struct error ignored;
    if (access(label, F_OK) != 0)
        file_write(label, root, strlen(root), &ignored);
    free(lock);
    free(label);
    return descriptor;
}

/* The writer locks the first byte of the lock file, and writes a struct holder at the file's start. Waiting
 * processes share a lock on the second byte, and a process that is breaking the lock holds the third. */
enum { WRITER_BYTE, WAITER_BYTE, BREAKER_BYTE };

enum {
    /* How long the holder may stay suspended before another process takes over. */
    MAX_SUSPENDED_MILLISECONDS = 1500,
    /* The same for a holder that is known only by its heartbeat, which a busy machine can delay. */
    MAX_SILENT_MILLISECONDS = 3000,
};

struct holder {
    /* Release 0.1.0 writes only `id`, so the rest counts only if `id_again` is the same. */
    pid_t id, id_again;
    uint64_t pid_namespace; /* in which the id means the holder; 0 if unknown */
    uint64_t heartbeat;     /* 0 if it has none */
};

static uint64_t own_namespace;

/* Identifies this process's pid namespace among those of all machines. It stays unknown unless /proc shows
 * that namespace, since the state of a holder is read there. */
static void identify_namespace(void) {
    struct buffer identity = {0};
    struct stat status;
    char seen_id[16] = "";
    if (readlink("/proc/self", seen_id, sizeof seen_id - 1) > 0 && strtol(seen_id, NULL, 10) == getpid() &&
        stat("/proc/self/ns/pid", &status) == 0 &&
        file_read_small("/proc/sys/kernel/random/boot_id", FILE_FOLLOW_LINKS, &identity,
                        &(struct error){0})) {
        buffer_append(&identity, &status.st_ino, sizeof status.st_ino);
        own_namespace = hash_bytes(identity.data, identity.length);
    }
    buffer_release(&identity);
}

static uint64_t pid_namespace(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, identify_namespace);
    return own_namespace;
}

static bool lock_byte(int descriptor, off_t byte, short type) {
    return fcntl(descriptor, F_OFD_SETLK, &(struct flock){.l_type = type, .l_start = byte, .l_len = 1}) == 0;
}

enum lock_outcome write_lock_try(int descriptor, struct error *error) {
    bool taken = lock_byte(descriptor, WRITER_BYTE, F_WRLCK);
    if (!taken && errno != EAGAIN && errno != EACCES) {
        error_format_system(error, "lock", "the index");
        return LOCK_FAILED;
    }
    lock_byte(descriptor, WAITER_BYTE, taken ? F_UNLCK : F_RDLCK);
    /* On a full disk the holder is not written, and then no other process can take over from us. */
    if (taken && pwrite(descriptor, &(struct holder){getpid(), getpid(), pid_namespace(), 0},
                        sizeof(struct holder), 0) < 0)
        errno = 0;
    return taken ? LOCK_TAKEN : LOCK_BUSY;
}

bool write_lock_is_awaited(int descriptor) {
    struct flock probe = {.l_type = F_WRLCK, .l_start = WAITER_BYTE, .l_len = 1};
    return fcntl(descriptor, F_OFD_GETLK, &probe) == 0 && probe.l_type != F_UNLCK;
}

bool write_lock_is_current(const char *index_dir, int descriptor) {
    char *path = path_join(index_dir, "lock");
    struct stat named, own;
    bool is_current = stat(path, &named) == 0 && fstat(descriptor, &own) == 0 && named.st_ino == own.st_ino &&
                      named.st_dev == own.st_dev;
    free(path);
    return is_current;
}

struct heartbeat *write_lock_start_heartbeat(int descriptor) {
    return heartbeat_start(descriptor, offsetof(struct holder, heartbeat));
}

bool write_lock_holder_is_suspended(int descriptor, struct holder_watch *watch) {
    struct holder holder = {0};
    bool is_known =
        pread(descriptor, &holder, sizeof holder, 0) == sizeof holder && holder.id == holder.id_again;
    uint64_t record_hash = hash_bytes(&holder, sizeof holder);
    if (!is_known || record_hash != watch->record_hash)
        *watch = (struct holder_watch){clock_now(), record_hash};
    bool is_visible = is_known && holder.pid_namespace && holder.pid_namespace == pid_namespace();
    if (is_visible ? !process_is_stopped(holder.id) : !holder.heartbeat)
        watch->ran_at = clock_now();
    return clock_now() - watch->ran_at >= (is_visible ? MAX_SUSPENDED_MILLISECONDS : MAX_SILENT_MILLISECONDS);
}

int write_lock_break(const char *index_dir, int descriptor) {
    char *path = path_join(index_dir, "lock"), *next = path_join(index_dir, "lock.next");
    int taken = lock_byte(descriptor, BREAKER_BYTE, F_WRLCK) && write_lock_is_current(index_dir, descriptor)
                    ? open(next, O_RDWR | O_CREAT | O_CLOEXEC, 0600)
                    : -1;
    if (taken >= 0 && (write_lock_try(taken, &(struct error){0}) != LOCK_TAKEN || rename(next, path) != 0)) {
        close(taken);
        taken = -1;
    }
    lock_byte(descriptor, BREAKER_BYTE, F_UNLCK);
    free(next);
    free(path);
    return taken;
}
