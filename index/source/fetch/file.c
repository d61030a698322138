/* Fetches an archive on this machine. The archive is copied, since a root has to be a folder that holds
 * nothing else. */
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/source/fetch/fetchers.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/sendfile.h>
#include <unistd.h>

static bool claims(const char *origin) {
    return *origin == '/';
}

static bool copy(int from, const struct stat *status, const char *partial, const char *path,
                 struct error *error) {
    enum { COPY_SIZE = 1 << 26 };
    int to = open(partial, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    ssize_t count = to < 0 ? -1 : 1;
    while (count > 0)
        count = sendfile(to, from, NULL, COPY_SIZE);
    bool done = (count == 0 && futimens(to, (struct timespec[]){status->st_ctim, status->st_ctim}) == 0 &&
                 rename(partial, path) == 0) ||
                error_set_system(error, "write", partial);
    if (to >= 0)
        close(to);
    return done;
}

static bool fetch(const struct fetch_request *request, const char *scratch, struct error *error) {
    char *path = path_join(request->tree, path_name(request->origin)),
         *partial = path_join(scratch, "partial");
    struct stat status, own = {0};
    int from = file_open(request->origin, FILE_FOLLOW_LINKS, &status);
    /* The copy is dated by when the original last changed in any way. */
    bool done = from < 0 ? error_set_system(error, "read", "it")
                         : (stat(path, &own) == 0 && own.st_size == status.st_size &&
                            memcmp(&own.st_mtim, &status.st_ctim, sizeof own.st_mtim) == 0) ||
                               copy(from, &status, partial, path, error);
    if (from >= 0)
        close(from);
    free(partial);
    free(path);
    return done;
}

const struct fetcher file_fetcher = {claims, true, fetch};
