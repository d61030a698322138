#include "index/store/docs/member_copies.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/os/thread.h"
#include "index/base/table.h"
#include "index/source/unpack/unpack.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

#define COPIES "copies"

enum { KEY_LENGTH = 16 };

char *copy_path(const char *index_folder, const char *root, const char *member, int64_t hash) {
    uint64_t parts[] = {hash_bytes(root, strlen(root)), hash_bytes(member, strlen(member)), (uint64_t)hash};
    const char *name = member;
    for (const char *at = member; at < strstr(member, MEMBER_MARK); at++)
        name = *at == '/' ? at + 1 : name;
    struct buffer path = {0};
    buffer_format(&path, "%s/" COPIES "/%016" PRIx64, index_folder, hash_bytes(parts, sizeof parts));
    for (size_t length; *name; name += length + (name[length] == '/'))
        if (length = strcspn(name, "/"), !string_among_exactly(". .. !", name, length))
            buffer_format(&path, "/%.*s", (int)length, name);
    return buffer_detach(&path);
}

/* The KEY folder of a copy, for the caller to free; NULL if `path` is not a copy's. */
static char *key_folder(const char *index_folder, const char *path) {
    const char *below = path_below(index_folder, path), *key = below ? path_below(COPIES, below) : NULL;
    return key && strcspn(key, "/") == KEY_LENGTH ? memory_copy(path, (size_t)(key - path) + KEY_LENGTH)
                                                  : NULL;
}

bool copy_use(const char *index_folder, const char *path) {
    char *folder = key_folder(index_folder, path);
    int64_t now = clock_wall();
    struct timespec time = {now / 1000000000, now % 1000000000};
    bool is_there = folder && utimensat(AT_FDCWD, folder, (struct timespec[]){time, time}, 0) == 0 &&
                    access(path, F_OK) == 0;
    free(folder);
    return is_there;
}

bool copy_write(const char *index_folder, const char *path, const struct buffer *text, struct error *error) {
    char *folder = path_parent(path), *partial = string_format("%s/.partial-%d", folder, (int)gettid());
    bool done = folder_create(folder, error) && file_write(partial, text->data, text->length, error) &&
                ((chmod(partial, 0400) == 0 && rename(partial, path) == 0) ||
                 error_set_system(error, "create", path)) &&
                copy_use(index_folder, path);
    free(partial);
    free(folder);
    return done;
}

static int lock_folder(const char *folder, int how) {
    int descriptor = folder ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (descriptor < 0 || flock(descriptor, how | LOCK_NB) == 0)
        return descriptor;
    close(descriptor);
    return -1;
}

int copy_hold(const char *index_folder, const char *path) {
    char *folder = key_folder(index_folder, path);
    int descriptor = lock_folder(folder, LOCK_SH);
    free(folder);
    return descriptor;
}

struct stored_copy {
    char *folder;
    int64_t used, size;
};

static int compare_uses(const void *a, const void *b) {
    return ORDER(((const struct stored_copy *)a)->used, ((const struct stored_copy *)b)->used);
}

int64_t copies_trim(const char *index_folder, int64_t size, int64_t spared) {
    char *folder = path_join(index_folder, COPIES);
    string_list keys = folder_list(folder);
    VECTOR(struct stored_copy) copies = {0};
    int64_t total = 0;
    for (size_t i = 0; i < keys.count; i++) {
        struct stat status = {0};
        char *path = path_join(folder, keys.items[i]);
        stat(path, &status);
        vector_push(&copies,
                    (struct stored_copy){path, status.st_mtim.tv_sec * 1000000000 + status.st_mtim.tv_nsec,
                                         folder_size(path)});
        total += copies.items[i].size;
    }
    vector_sort(&copies, compare_uses);
    for (size_t i = 0; i < copies.count; i++) {
        int descriptor =
            total > size && copies.items[i].used < spared ? lock_folder(copies.items[i].folder, LOCK_EX) : -1;
        if (descriptor >= 0) {
            folder_remove(copies.items[i].folder);
            total -= copies.items[i].size;
            close(descriptor);
        }
        free(copies.items[i].folder);
    }
    vector_release(&copies);
    string_list_release(&keys);
    free(folder);
    return total;
}
