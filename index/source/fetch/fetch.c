#include "index/source/fetch/fetchers.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/strings.h"

/* The first fetcher that claims an origin gets it, and the last takes any origin. */
static const struct fetcher *const fetchers[] = {&file_fetcher, &web_fetcher, &git_fetcher};

static const struct fetcher *fetcher_of(const char *origin) {
    size_t index = 0;
    while (index + 1 < COUNT_OF(fetchers) && !fetchers[index]->claims(origin))
        index++;
    return fetchers[index];
}

/* The path of a file that exists once there is a copy. Its time is that of the last attempt, even a failed
 * one: being offline must not slow every command. */
static char *stamp_path(const struct fetch_request *request) {
    return string_format("%s.fetched", request->tree);
}

bool fetch_is_due(const struct fetch_request *request) {
    /* A copy is due a little early, so that the scan that is scheduled after one interval finds it due. */
    const double share = 0.9;
    char *path = stamp_path(request);
    struct stat status;
    bool has_copy = stat(path, &status) == 0;
    free(path);
    double age = has_copy ? (double)clock_wall() / 1e9 - (double)status.st_mtim.tv_sec -
                                (double)status.st_mtim.tv_nsec / 1e9
                          : 0;
    return !has_copy || fetcher_of(request->origin)->is_local ||
           (request->interval != 0 && (age >= request->interval * share || age < -1));
}

char *fetch_describe(const char *origin) {
    const char *host = strstr(origin, "://"),
               *sign = host ? memrchr(host + 3, '@', strcspn(host + 3, "/")) : NULL;
    return sign ? string_format("%.*s%s", (int)(host + 3 - origin), origin, sign + 1) : string_copy(origin);
}

bool fetch_run(const struct fetch_request *request, struct error *error) {
    char *scratch = path_parent(request->tree), *stamp = stamp_path(request),
         *name = fetch_describe(request->origin);
    bool has_copy = stat(stamp, &(struct stat){0}) == 0;
    struct error cause = {0};
    bool done =
        folder_create(request->tree, &cause) && fetcher_of(request->origin)->fetch(request, scratch, &cause);
    if (done || (has_copy && cause.code != ERROR_CANCELLED))
        file_write(stamp, "", 0, &(struct error){0});
    if (!done)
        error_format(error, cause.code == ERROR_CANCELLED ? cause.code : ERROR_FAILED,
                     "Cannot fetch %s%s: %s", name, has_copy ? ", so its last copy serves" : "",
                     cause.message);
    free(name);
    free(stamp);
    free(scratch);
    return done;
}
