/* Reads the history of Subversion, by running svn. */
#include "index/base/os/path.h"
#include "index/base/os/process.h"
#include "index/source/history/systems.h"

#include <inttypes.h>

static void list_state_files(const struct checkout *checkout, string_list *files) {
    vector_push(files, path_join(checkout->top, ".svn/wc.db"));
}

/* Runs svn on `target`. An "@" is added to the target, so that one in its name is not taken for a
 * revision. */
static bool run(const struct checkout *checkout, const char *const *options, const char *target,
                struct buffer *output, struct error *error) {
    VECTOR(const char *) arguments = {0};
    char *pegged = string_format("%s@", target);
    vector_push(&arguments, "svn");
    for (; *options; options++)
        vector_push(&arguments, *options);
    const char *rest[] = {"--non-interactive", "--", pegged, NULL};
    for (size_t i = 0; i < COUNT_OF(rest); i++)
        vector_push(&arguments, rest[i]);
    bool done =
        process_run(&(struct command_line){arguments.items, (const char *[]){"LC_ALL=C.UTF-8", NULL}, "/",
                                           CLIENT_TIMEOUT_MILLISECONDS, checkout->request->cancel},
                    output, error);
    vector_release(&arguments);
    free(pegged);
    return done;
}

static bool ask(const struct checkout *checkout, const char *item, struct buffer *answer,
                struct error *error) {
    return run(checkout, (const char *[]){"info", "--no-newline", "--show-item", item, NULL}, checkout->top,
               answer, error);
}

static bool read_log(const struct checkout *checkout, struct error *error) {
    struct buffer url = {0}, relative = {0}, log = {0};
    bool done = ask(checkout, "url", &url, error) && ask(checkout, "relative-url", &relative, error);
    if (done && (checkout->request->from_servers || string_starts_with(buffer_text(&url), "file:///"))) {
        char *folder = string_unescape(buffer_text(&relative) + strspn(buffer_text(&relative), "^/")),
             *prefix = path_join(folder ? folder : "", checkout->prefix);
        char *limit = string_format("%" PRId64, checkout->request->depth);
        done = run(checkout, (const char *[]){"log", "--xml", "--verbose", "--limit", limit, NULL},
                   buffer_text(&url), &log, error) &&
               xml_log_read(checkout, &log, prefix, error);
        free(limit);
        free(prefix);
        free(folder);
    }
    buffer_release(&url);
    buffer_release(&relative);
    buffer_release(&log);
    return done;
}

const struct history_system subversion_history = {".svn", "svn", list_state_files, read_log};
