#include "index/base/process.h"

#include "index/base/strings.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { READ_SIZE = 64 * 1024, LONGEST_LINE = 16 * 1024 * 1024, CANCEL_CHECK_MILLISECONDS = 50 };

static string_list child_environment(const char *folder) {
    string_list variables = {0};
    for (char **variable = environ; *variable; variable++)
        if (!string_starts_with(*variable, "TMPDIR="))
            string_list_add(&variables, *variable);
    vector_push(&variables, string_format("TMPDIR=%s", folder));
    vector_push(&variables, NULL);
    return variables;
}

static int spawn(pid_t *id, char *const *arguments, const char *folder, int input, int output) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_addchdir_np(&actions, folder);

    posix_spawnattr_t attributes;
    sigset_t ignored_here;
    sigemptyset(&ignored_here);
    sigaddset(&ignored_here, SIGPIPE);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &ignored_here);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);

    string_list variables = child_environment(folder);
    int number = posix_spawnp(id, arguments[0], &actions, &attributes, arguments, variables.items);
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
    int number = connected ? spawn(&id, arguments, folder, input[0], output[1]) : errno;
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
    return send(process->input, text, strlen(text), MSG_NOSIGNAL | MSG_DONTWAIT) == (ssize_t)strlen(text);
}

enum process_outcome process_read_line(struct process *process, int64_t deadline, const atomic_bool *cancel,
                                       char **line) {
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
        if (count == 0 || (count < 0 && errno != EINTR) || received->length > LONGEST_LINE)
            return PROCESS_ENDED;
        if (count > 0)
            buffer_resize(received, received->length + (size_t)count);
    }
}
