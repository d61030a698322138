#include "index/base/os/process.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/strings.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { READ_SIZE = 64 * 1024, MAX_LINE_LENGTH = 16 * 1024 * 1024, CANCEL_CHECK_MILLISECONDS = 50 };

/* Whether an environment entry tells a version control client which repository to work on. Git exports these
 * to hooks and to the editor of `git commit`, and a child that inherited GIT_INDEX_FILE would write into the
 * user's staging area.
 *
 * Git's names are those of `git rev-parse --local-env-vars`, and those that select refs or attributes. As for
 * git's own submodule commands, GIT_CONFIG_PARAMETERS and GIT_CONFIG_COUNT are passed on: they carry
 * credential helpers and proxies. */
static bool selects_repository(const char *entry) {
    static const char names[] =
        "GIT_ALTERNATE_OBJECT_DIRECTORIES GIT_ATTR_SOURCE GIT_COMMON_DIR GIT_CONFIG GIT_DIR GIT_GRAFT_FILE "
        "GIT_IMPLICIT_WORK_TREE GIT_INDEX_FILE GIT_INTERNAL_SUPER_PREFIX GIT_NAMESPACE "
        "GIT_NO_REPLACE_OBJECTS GIT_OBJECT_DIRECTORY GIT_PREFIX GIT_QUARANTINE_PATH GIT_REFERENCE_BACKEND "
        "GIT_REPLACE_REF_BASE GIT_SHALLOW_FILE GIT_WORK_TREE HG_PENDING HG_SHAREDPENDING CVSROOT";
    return string_among_exactly(names, entry, strcspn(entry, "="));
}

/* Returns `added`, and then our own environment without the variables that `added` replaces or that select a
 * repository. */
static string_list child_environment(const char *const *added) {
    string_list variables = {0};
    for (const char *const *variable = added; variable && *variable; variable++)
        string_list_add(&variables, *variable);
    size_t count = variables.count;
    for (char **variable = environ; *variable; variable++) {
        bool is_replaced = false;
        for (size_t i = 0; i < count; i++)
            is_replaced |= strncmp(variables.items[i], *variable, strcspn(*variable, "=") + 1) == 0;
        if (!is_replaced && !selects_repository(*variable))
            string_list_add(&variables, *variable);
    }
    vector_push(&variables, NULL);
    return variables;
}

char *process_find_program(const char *name) {
    char *folders = string_copy(getenv("PATH") ? getenv("PATH") : "/usr/bin:/bin"), *rest = folders,
         *found = strchr(name, '/') ? string_copy(name) : NULL;
    for (const char *folder; !found && (folder = strsep(&rest, ":"));) {
        found = path_join(folder, name);
        if (*folder != '/' || access(found, X_OK) != 0)
            string_replace(&found, NULL);
    }
    free(folders);
    return found;
}

/* Starts a child with `streams` as its stdin, stdout and stderr; -1 stands for /dev/null. Returns 0 or an
 * errno value. */
static int spawn(pid_t *id, const struct command_line *command, const int streams[3]) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = STDIN_FILENO; i <= STDERR_FILENO; i++) {
        if (streams[i] < 0)
            posix_spawn_file_actions_addopen(&actions, i, "/dev/null", O_RDWR, 0);
        else
            posix_spawn_file_actions_adddup2(&actions, streams[i], i);
    }
    posix_spawn_file_actions_addchdir_np(&actions, command->folder);
    posix_spawnattr_t attributes;
    sigset_t ignored_here;
    sigemptyset(&ignored_here);
    sigaddset(&ignored_here, SIGPIPE);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &ignored_here);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF);

    string_list variables = child_environment(command->variables);
    char *program = process_find_program(command->arguments[0]);
    int number = program ? posix_spawn(id, program, &actions, &attributes, (char *const *)command->arguments,
                                       variables.items)
                         : ENOENT;
    free(program);
    string_list_release(&variables);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return number;
}

bool process_start(struct process *process, char *const *arguments, const char *folder, struct error *error) {
    *process = (struct process){0};
    /* A socket for input, since writing to one can be kept from raising SIGPIPE. */
    int input[2] = {-1, -1}, output[2] = {-1, -1};
    bool connected =
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, input) == 0 && pipe2(output, O_CLOEXEC) == 0;
    pid_t id = 0;
    char *temporary = string_format("TMPDIR=%s", folder);
    /* ctags frees and allocates its tokens in bursts, and is an eighth faster if glibc caches them all. */
    const char *tunables =
        getenv("GLIBC_TUNABLES")
            ? NULL
            : "GLIBC_TUNABLES=glibc.malloc.tcache_count=10000:glibc.malloc.trim_threshold=16000000";
    struct command_line command = {(const char *const *)arguments,
                                   (const char *[]){temporary, tunables, NULL}, folder, 0, NULL};
    int number = connected ? spawn(&id, &command, (int[]){input[0], output[1], -1}) : errno;
    free(temporary);
    int unused[] = {input[0], output[1], number ? input[1] : -1, number ? output[0] : -1};
    for (size_t i = 0; i < COUNT_OF(unused); i++)
        if (unused[i] >= 0)
            close(unused[i]);
    errno = number;
    if (number)
        return error_set_system(error, "run", arguments[0]);
    *process = (struct process){.id = id, .input = input[1], .output = output[0]};
    return true;
}

void process_stop(struct process *process) {
    if (!process->id)
        return;
    kill(-process->id, SIGKILL);
    while (waitpid(process->id, NULL, 0) < 0 && errno == EINTR) {
    }
    close(process->input);
    close(process->output);
    buffer_release(&process->received);
    *process = (struct process){0};
}

bool process_send(struct process *process, const char *text) {
    assert(process->id);
    return send(process->input, text, strlen(text), MSG_NOSIGNAL | MSG_DONTWAIT) == (ssize_t)strlen(text);
}

enum process_outcome process_read_line(struct process *process, int64_t deadline, const atomic_bool *cancel,
                                       char **line) {
    assert(process->id);
    struct buffer *received = &process->received;
    for (size_t searched = process->consumed;;) {
        char *end = searched < received->length
                        ? memchr(received->data + searched, '\n', received->length - searched)
                        : NULL;
        if (end) {
            *end = '\0';
            *line = received->data + process->consumed;
            process->consumed = (size_t)(end + 1 - received->data);
            return PROCESS_LINE;
        }
        if (process->consumed)
            buffer_splice(received, 0, process->consumed, NULL, 0);
        process->consumed = 0;
        searched = received->length;
        if (cancel_requested(cancel))
            return PROCESS_CANCELLED;
        /* Output that waits is read even after the deadline, since we may be the ones who were held up.
         * Callers bound how much they accept. */
        if (poll(&(struct pollfd){process->output, POLLIN, 0}, 1, CANCEL_CHECK_MILLISECONDS) <= 0) {
            if (clock_now() > deadline)
                return PROCESS_LATE;
            continue;
        }
        ssize_t count = read(process->output, buffer_reserve(received, READ_SIZE), READ_SIZE);
        if (count == 0 || (count < 0 && errno != EINTR) || received->length > MAX_LINE_LENGTH)
            return PROCESS_ENDED;
        if (count > 0)
            buffer_resize(received, received->length + (size_t)count);
    }
}

/* Reads stdout and stderr until both have ended. Returns false if the command was cancelled, took too long or
 * printed too much. */
static bool drain(const struct command_line *command, struct pollfd streams[2], struct buffer *texts[2]) {
    enum { MAX_OUTPUT = 256 * 1024 * 1024 };
    for (int64_t deadline = clock_now() + command->timeout; streams[0].fd >= 0 || streams[1].fd >= 0;) {
        if (cancel_requested(command->cancel) || clock_now() > deadline ||
            texts[0]->length + texts[1]->length > MAX_OUTPUT)
            return false;
        for (int i = poll(streams, 2, CANCEL_CHECK_MILLISECONDS) > 0 ? 0 : 2; i < 2; i++) {
            ssize_t count =
                streams[i].revents ? read(streams[i].fd, buffer_reserve(texts[i], READ_SIZE), READ_SIZE) : -1;
            buffer_resize(texts[i], texts[i]->length + (size_t)MAXIMUM(count, 0));
            streams[i].fd = count ? streams[i].fd : -1;
        }
    }
    return true;
}

static bool wait_for_exit(const struct command_line *command, pid_t id, int output, int errors,
                          struct buffer *printed, struct error *error) {
    struct buffer stderr_text = {0};
    bool ended = drain(command, (struct pollfd[]){{output, POLLIN, 0}, {errors, POLLIN, 0}},
                       (struct buffer *[]){printed, &stderr_text});
    int status = 1;
    if (!ended)
        kill(-id, SIGKILL);
    while (waitpid(id, &status, 0) < 0 && errno == EINTR) {
    }
    const char *cause = strstr(buffer_text(&stderr_text), "fatal: ");
    cause = cause ? cause : buffer_text(&stderr_text);
    if (!ended)
        error_format(error, cancel_requested(command->cancel) ? ERROR_CANCELLED : ERROR_FAILED,
                     "%s did not finish", command->arguments[0]);
    else if (status)
        error_format(error, ERROR_FAILED, "%s failed: %.*s", command->arguments[0], (int)strcspn(cause, "\n"),
                     cause);
    buffer_release(&stderr_text);
    return ended && !status;
}

bool process_run(const struct command_line *command, struct buffer *output, struct error *error) {
    int pipes[4] = {-1, -1, -1, -1};
    pid_t id = 0;
    int number = pipe2(pipes, O_CLOEXEC) == 0 && pipe2(pipes + 2, O_CLOEXEC) == 0
                     ? spawn(&id, command, (int[]){-1, pipes[1], pipes[3]})
                     : errno;
    for (int i = 1; i < 4; i += 2)
        if (pipes[i] >= 0)
            close(pipes[i]);
    bool done = number ? error_set(error, number == ENOENT ? ERROR_INVALID : ERROR_FAILED,
                                   "cannot run %s: %s", command->arguments[0], strerror(number))
                       : wait_for_exit(command, id, pipes[0], pipes[2], output, error);
    for (int i = 0; i < 4; i += 2)
        if (pipes[i] >= 0)
            close(pipes[i]);
    return done;
}

bool process_is_stopped(pid_t id) {
    char *path = string_format("/proc/%d/stat", (int)id);
    struct buffer status = {0};
    file_read_small(path, FILE_FOLLOW_LINKS, &status, &(struct error){0});
    const char *name_end = strrchr(buffer_text(&status), ')');
    bool is_stopped =
        name_end && (string_starts_with(name_end, ") T") || string_starts_with(name_end, ") t"));
    buffer_release(&status);
    free(path);
    return is_stopped;
}
