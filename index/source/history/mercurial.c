/* Reads the history of Mercurial, by running hg. */
#include "index/base/os/path.h"
#include "index/base/os/process.h"
#include "index/source/history/systems.h"

#include <inttypes.h>

static void list_state_files(const struct checkout *checkout, string_list *files) {
    vector_push(files, path_join(checkout->top, ".hg/dirstate"));
    vector_push(files, path_join(checkout->top, ".hg/store/00changelog.i"));
}

/* Runs hg from outside the repository, and without its .hg/hgrc, whose hooks and extensions are programs. */
static bool run(const struct checkout *checkout, const char *const *arguments, struct buffer *output,
                struct error *error) {
    static const char *const variables[] = {"HGRCSKIPREPO=1", "HGRCPATH=", "HGPLAIN=1", "HGENCODING=UTF-8",
                                            NULL};
    return process_run(&(struct command_line){arguments, variables, "/", CLIENT_TIMEOUT_MILLISECONDS,
                                              checkout->request->cancel},
                       output, error);
}

static bool can_skip_configuration(const struct checkout *checkout, struct error *error) {
    struct buffer version = {0};
    bool done =
        run(checkout, (const char *[]){"hg", "version", "--template", "{ver}", NULL}, &version, error) &&
        (strverscmp(buffer_text(&version), "5.3") >= 0 ||
         error_set(error, ERROR_FAILED, "hg before 5.3 would run what the repository tells it to"));
    buffer_release(&version);
    return done;
}

static bool read_log(const struct checkout *checkout, struct error *error) {
    char *limit = string_format("%" PRId64, checkout->request->depth);
    const char *arguments[] = {"hg",  "--repository", checkout->top, "log",   "--verbose",    "--template",
                               "xml", "--limit",      limit,         "--rev", "reverse(::.)", NULL};
    struct buffer log = {0};
    bool done = can_skip_configuration(checkout, error) && run(checkout, arguments, &log, error) &&
                xml_log_read(checkout, &log, checkout->prefix, error);
    buffer_release(&log);
    free(limit);
    return done;
}

const struct history_system mercurial_history = {".hg", "hg", list_state_files, read_log};
