#include "index/store/db/index_dir.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/os/process.h"
#include "index/base/table.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#define GENERATION_PREFIX "g-"

char *index_dir_named_after(const char *folder, const char *root) {
    char name[33];
    snprintf(name, sizeof name, "%s", path_name(root));
    for (char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at) && *at != '-')
            *at = '_';
    return string_format("%s/%s-%016" PRIx64, folder, name, hash_bytes(root, strlen(root)));
}

char *index_dir_path(const char *index_folder, const char *root) {
    char *folder = index_dir_named_after(index_folder, root),
         *index_dir = string_format("%s/v%d", folder, INDEX_FORMAT);
    free(folder);
    return index_dir;
}

char *index_dir_current(const char *index_dir) {
    char *link = path_join(index_dir, "current"), name[64] = "";
    bool found = readlink(link, name, sizeof name - 1) > 0 && string_starts_with(name, GENERATION_PREFIX) &&
                 !strchr(name, '/');
    free(link);
    return found ? path_join(index_dir, name) : NULL;
}

int index_dir_open_lock(const char *index_dir, const char *root, struct error *error) {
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

/* The writer locks the first byte of the file, and writes its process id there. Those who wait share a lock
 * on the second, and one who breaks the lock has the third. */
enum { WRITER_BYTE, WAITER_BYTE, BREAKER_BYTE };

static bool lock_byte(int descriptor, off_t byte, short type) {
    return fcntl(descriptor, F_OFD_SETLK, &(struct flock){.l_type = type, .l_start = byte, .l_len = 1}) == 0;
}

enum lock_outcome index_dir_lock(int descriptor, struct error *error) {
    bool taken = lock_byte(descriptor, WRITER_BYTE, F_WRLCK);
    if (!taken && errno != EAGAIN && errno != EACCES) {
        error_format_system(error, "lock", "the index");
        return LOCK_FAILED;
    }
    lock_byte(descriptor, WAITER_BYTE, taken ? F_UNLCK : F_RDLCK);
    /* On a full disk this fails, and then we cannot be taken over from. */
    if (taken && pwrite(descriptor, &(pid_t){getpid()}, sizeof(pid_t), 0) < 0)
        errno = 0;
    return taken ? LOCK_TAKEN : LOCK_BUSY;
}

bool index_dir_lock_is_awaited(int descriptor) {
    struct flock probe = {.l_type = F_WRLCK, .l_start = WAITER_BYTE, .l_len = 1};
    return fcntl(descriptor, F_OFD_GETLK, &probe) == 0 && probe.l_type != F_UNLCK;
}

bool index_dir_lock_is_current(const char *index_dir, int descriptor) {
    char *path = path_join(index_dir, "lock");
    struct stat named, own;
    bool is_current = stat(path, &named) == 0 && fstat(descriptor, &own) == 0 && named.st_ino == own.st_ino &&
                      named.st_dev == own.st_dev;
    free(path);
    return is_current;
}

bool index_dir_lock_holder_is_stopped(int descriptor) {
    pid_t holder;
    return pread(descriptor, &holder, sizeof holder, 0) == sizeof holder && process_is_stopped(holder);
}

int index_dir_break_lock(const char *index_dir, int descriptor) {
    char *path = path_join(index_dir, "lock"), *next = path_join(index_dir, "lock.next");
    int taken =
        lock_byte(descriptor, BREAKER_BYTE, F_WRLCK) && index_dir_lock_is_current(index_dir, descriptor)
            ? open(next, O_RDWR | O_CREAT | O_CLOEXEC, 0600)
            : -1;
    if (taken >= 0 && (index_dir_lock(taken, &(struct error){0}) != LOCK_TAKEN || rename(next, path) != 0)) {
        close(taken);
        taken = -1;
    }
    lock_byte(descriptor, BREAKER_BYTE, F_UNLCK);
    free(next);
    free(path);
    return taken;
}

char *index_dir_create_generation(const char *index_dir, struct error *error) {
    char *generation = path_join(index_dir, GENERATION_PREFIX "XXXXXX");
    if (mkdtemp(generation))
        return generation;
    error_format_system(error, "create a folder in", index_dir);
    free(generation);
    return NULL;
}

bool index_dir_publish(const char *index_dir, const char *generation, struct error *error) {
    char *next = path_join(index_dir, "next"), *current = path_join(index_dir, "current");
    unlink(next);
    bool done = (symlink(path_name(generation), next) == 0 && rename(next, current) == 0) ||
                error_set_system(error, "replace", current);
    free(next);
    free(current);
    return done;
}

void index_dir_sweep(const char *index_dir) {
    char *current = index_dir_current(index_dir);
    string_list names = folder_list(index_dir);
    for (size_t i = 0; i < names.count; i++) {
        char *path = path_join(index_dir, names.items[i]);
        if (string_starts_with(names.items[i], GENERATION_PREFIX) && !string_equal(path, current))
            folder_remove(path);
        free(path);
    }
    for (int format = INDEX_FORMAT - 1; format >= 0; format--) {
        char *path = string_format("%s/../v%d", index_dir, format);
        folder_remove(path);
        free(path);
    }
    string_list_release(&names);
    free(current);
}
