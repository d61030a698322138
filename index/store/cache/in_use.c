#include "index/store/cache/in_use.h"

#include "index/base/os/path.h"
#include "index/base/table.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { RETRY_MILLISECONDS = 10, MAX_RETRIES = 200 };

/* Returns a descriptor that has the root's byte locked, or -1. */
static int lock_root(const char *index_folder, const char *root, short type, int retries) {
    char *path = path_join(index_folder, "in-use");
    int descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);
    free(path);
    struct flock range = {
        .l_type = type, .l_start = (off_t)(hash_bytes(root, strlen(root)) >> 2), .l_len = 1};
    while (descriptor >= 0 && fcntl(descriptor, F_OFD_SETLK, &range) != 0) {
        if (errno != EAGAIN || !retries--) {
            close(descriptor);
            return -1;
        }
        poll(NULL, 0, RETRY_MILLISECONDS);
    }
    return descriptor;
}

void in_use_mark(const char *index_folder, const char *root, int *descriptor) {
    struct stat status;
    if (*descriptor >= 0 && fstat(*descriptor, &status) == 0 && status.st_nlink)
        return;
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = lock_root(index_folder, root, F_RDLCK, MAX_RETRIES);
}

int in_use_exclude(const char *index_folder, const char *root) {
    return lock_root(index_folder, root, F_WRLCK, 0);
}
