#include "index/store/db/write_lock.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/os/process.h"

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

/* The writer locks the first byte of the lock file, and writes its process id at the file's start. Waiting
 * processes share a lock on the second byte, and a process that is breaking the lock holds the third. */
enum { WRITER_BYTE, WAITER_BYTE, BREAKER_BYTE };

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
    /* On a full disk the process id is not written, and then no other process can take over from us. */
    if (taken && pwrite(descriptor, &(pid_t){getpid()}, sizeof(pid_t), 0) < 0)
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

bool write_lock_holder_is_stopped(int descriptor) {
    pid_t holder;
    return pread(descriptor, &holder, sizeof holder, 0) == sizeof holder && process_is_stopped(holder);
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
