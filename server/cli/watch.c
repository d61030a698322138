#include "server/cli/watch.h"

#include "server/cli/terminal.h"
#include "server/watch/daemon.h"
#include "server/watch/daemon_control.h"

#include <fcntl.h>
#include <unistd.h>

enum { SLOW_WALK_MILLISECONDS = 200 };

static const char *log_file(const struct options *options) {
    return options->values[OPTION_LOG_FILE] ? options->values[OPTION_LOG_FILE] : getenv("TAGSEEK_LOG");
}

static enum exit_status stop(const struct host_paths *paths, struct error *error) {
    bool found;
    if (!daemon_stop(paths->index_folder, paths->root, &found, error))
        return EXIT_ERROR;
    if (found)
        return EXIT_FOUND;
    char *text = string_format("no `tagseek watch` is running for %s", paths->root);
    terminal_warn(text);
    free(text);
    return EXIT_NOT_FOUND;
}

static enum exit_status detach(const struct daemon_launch *launch, struct error *error) {
    pid_t process;
    if (!daemon_start(launch, &process, error))
        return EXIT_ERROR;
    printf("process %d is watching ", (int)process);
    terminal_print(stdout, STYLE_PATH, launch->root);
    putchar('\n');
    return EXIT_FOUND;
}

enum exit_status command_watch(const struct options *options, const struct host_paths *paths,
                               const struct settings *settings, struct error *error) {
    const char *const *given = options->values;
    int64_t idle_seconds = given[OPTION_IDLE_TIMEOUT] ? options->numbers[OPTION_IDLE_TIMEOUT]
                           : given[OPTION_DETACH]     ? settings->watch_idle_timeout
                                                      : 0;
    if (given[OPTION_STOP] && (given[OPTION_DETACH] || given[OPTION_IDLE_TIMEOUT])) {
        error_format(error, ERROR_INVALID, "--stop does not go with --detach or --idle-timeout");
        return EXIT_ERROR;
    }
    if (given[OPTION_STOP])
        return stop(paths, error);
    if (!settings->watch)
        terminal_warn("the `watch` setting is false, so this polls, and commands will still walk the tree");
    if (given[OPTION_DETACH])
        return detach(
            &(struct daemon_launch){paths->index_folder, paths->root, log_file(options), idle_seconds, true},
            error);
    return daemon_run(paths, idle_seconds, terminal_warn, error) ? EXIT_FOUND : EXIT_ERROR;
}

/* True just once for each workspace. */
static bool claim_hint(const struct session *session) {
    struct socket_folder folder;
    int marker = -1;
    if (socket_folder_open(&folder, session->index_folder, session->root, true, &(struct error){0})) {
        char *name = string_format("%shinted", folder.prefix);
        marker = openat(folder.descriptor, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
        free(name);
    }
    socket_folder_close(&folder);
    if (marker >= 0)
        close(marker);
    return marker >= 0;
}

void watch_after_walk(const struct session *session, int64_t milliseconds) {
    enum vouch_outcome outcome = session->voucher.outcome;
    bool would_help =
        outcome == VOUCH_NOBODY || outcome == VOUCH_OTHER_SETTINGS || outcome == VOUCH_OTHER_BUILD;
    if (!would_help || !session->settings.watch || session->options->values[OPTION_NO_SYNC])
        return;
    struct daemon_launch launch = {session->index_folder, session->root, log_file(session->options),
                                   session->settings.watch_idle_timeout, false};
    struct error error;
    if (session->settings.auto_watch) {
        if (!daemon_start(&launch, &(pid_t){0}, &error))
            terminal_warn(error.message);
    } else if (milliseconds >= SLOW_WALK_MILLISECONDS && isatty(STDERR_FILENO) && claim_hint(session)) {
        terminal_warn("hint: after `tagseek watch --detach`, commands need not look for changes first");
    }
}
