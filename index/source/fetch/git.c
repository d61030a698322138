/* Fetches a git URL, which may end in #BRANCH or #TAG. It runs the git program: unlike libgit2, that can make
 * a shallow clone, has the user's credentials, and can be stopped at any moment. */
#include "index/base/os/path.h"
#include "index/base/os/process.h"
#include "index/base/strings.h"
#include "index/source/fetch/fetchers.h"

#include <unistd.h>

enum { TIMEOUT_MILLISECONDS = 30 * 60 * 1000 };

static bool run(const struct fetch_request *request, const char *scratch, const char *const *words,
                struct error *error) {
    static const char *const common[] = {"git", "--git-dir=git",       "-c", "core.hooksPath=/dev/null",
                                         "-c",  "core.symlinks=false", "-c", "protocol.ext.allow=never",
                                         "-c",  "gc.autoDetach=false", "-c", "http.lowSpeedLimit=100",
                                         "-c",  "http.lowSpeedTime=30"};
    static const char *const variables[] = {"GIT_TERMINAL_PROMPT=0", "GIT_LFS_SKIP_SMUDGE=1", "LC_ALL=C",
                                            NULL};
    VECTOR(const char *) arguments = {0};
    for (size_t i = 0; i < COUNT_OF(common); i++)
        vector_push(&arguments, common[i]);
    do
        vector_push(&arguments, *words);
    while (*words++);
    struct buffer output = {0};
    bool done = process_run(
        &(struct command_line){arguments.items, variables, scratch, TIMEOUT_MILLISECONDS, request->cancel},
        &output, error);
    buffer_release(&output);
    vector_release(&arguments);
    return done;
}

/* We are the only writer, so any lock is from a git that was stopped. */
static void remove_locks(const char *scratch) {
    static const char *const locks[] = {"git/shallow.lock", "git/index.lock", "git/HEAD.lock",
                                        "git/config.lock"};
    for (size_t i = 0; i < COUNT_OF(locks); i++) {
        char *path = path_join(scratch, locks[i]);
        unlink(path);
        free(path);
    }
}

static bool fetch(const struct fetch_request *request, const char *scratch, struct error *error) {
    const char *sign = strchrnul(request->origin, '#'), *branch = *sign && sign[1] ? sign + 1 : "HEAD";
    char *url = memory_copy(request->origin, (size_t)(sign - request->origin)),
         *tree = string_format("--work-tree=%s", request->tree);
    remove_locks(scratch);
    bool done = run(request, scratch, (const char *[]){"init", "--quiet", "--template=", NULL}, error) &&
                /* A server that only serves files cannot give a shallow clone. */
                (run(request, scratch,
                     (const char *[]){"fetch", "--quiet", "--no-tags", "--depth=1", "--", url, branch, NULL},
                     error) ||
                 (strstr(error->message, "dumb http") &&
                  run(request, scratch,
                      (const char *[]){"fetch", "--quiet", "--no-tags", "--", url, branch, NULL}, error))) &&
                run(request, scratch,
                    (const char *[]){tree, "reset", "--quiet", "--hard", "FETCH_HEAD", NULL}, error);
    free(tree);
    free(url);
    return done;
}

const struct fetcher git_fetcher = {NULL, false, fetch};
