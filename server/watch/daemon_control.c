#include "server/watch/daemon_control.h"

#include "index/base/os/thread.h"
#include "index/base/strings.h"
#include "server/watch/vouch_client.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    START_MILLISECONDS = 30000,
    STOP_MILLISECONDS = 30000,
    /* A daemon that has lost the lock to another one exits. This long is allowed for that one to listen. */
    RIVAL_MILLISECONDS = 1000,
    RETRY_MILLISECONDS = 2,
};

static bool is_running(const struct daemon_launch *launch, pid_t *process) {
    int connection = vouch_find_watch(launch->index_folder, launch->root, process);
    if (connection >= 0)
        close(connection);
    return connection >= 0;
}

/* Returns 0 or an errno value. The child keeps none of our descriptors, since a pipe that it held open would
 * make our caller wait for it. */
static int spawn_detached(const char *program, char *const *arguments, pid_t *child) {
    VECTOR(char *) variables = {0};
    /* The log's path may be relative, so it is passed as an argument. */
    for (char **variable = environ; *variable; variable++)
        if (!string_starts_with(*variable, "TAGSEEK_LOG="))
            vector_push(&variables, *variable);
    vector_push(&variables, NULL);
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        posix_spawn_file_actions_addopen(&actions, descriptor, "/dev/null", O_RDWR, 0);
    posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
    posix_spawn_file_actions_addchdir_np(&actions, "/");
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK);
    int failure = posix_spawn(child, program, &actions, &attributes, arguments, variables.items);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    vector_release(&variables);
    return failure;
}

static bool spawn_daemon(const struct daemon_launch *launch, pid_t *child, struct error *error) {
    char *program = realpath("/proc/self/exe", NULL);
    if (!program)
        return error_set_system(error, "find", "this program");
    char *seconds = string_format("%" PRId64, launch->idle_seconds),
         *log_file = launch->log_file ? realpath(launch->log_file, NULL) : NULL;
    const char *arguments[] = {"tagseek",        "watch",       "--root",
                               launch->root,     "--index-dir", launch->index_folder,
                               "--idle-timeout", seconds,       log_file ? "--log-file" : NULL,
                               log_file,         NULL};
    errno = spawn_detached(program, (char *const *)arguments, child);
    bool done = !errno || error_set_system(error, "start", program);
    free(log_file);
    free(seconds);
    free(program);
    return done;
}

static bool await_daemon(const struct daemon_launch *launch, pid_t *process, struct error *error) {
    pid_t child = *process;
    for (int64_t deadline = clock_now() + START_MILLISECONDS; clock_now() < deadline;) {
        if (is_running(launch, process))
            return true;
        if (child && waitpid(child, NULL, WNOHANG) != 0) {
            child = 0;
            deadline = clock_now() + RIVAL_MILLISECONDS;
        }
        poll(NULL, 0, RETRY_MILLISECONDS);
    }
    return error_set(error, ERROR_FAILED, "the watcher did not start: run `tagseek watch` to see why");
}

bool daemon_start(const struct daemon_launch *launch, pid_t *process, struct error *error) {
    struct socket_folder folder;
    bool is_usable = socket_folder_open(&folder, launch->index_folder, launch->root, true, error);
    socket_folder_close(&folder);
    return is_usable &&
           (is_running(launch, process) || (spawn_daemon(launch, process, error) &&
                                            (!launch->waits || await_daemon(launch, process, error))));
}

/* Without pidfd_open(), which came with Linux 5.3, it waits only until the daemon has hung up. */
static bool end_process(pid_t process, int connection, struct error *error) {
    if (!process)
        return error_set(error, ERROR_FAILED, "the watcher runs in another PID namespace: stop it there");
    int handle = (int)syscall(SYS_pidfd_open, process, 0);
    bool done =
        kill(process, SIGTERM) == 0 || errno == ESRCH || error_set_system(error, "stop", "the watcher");
    if (done) {
        kill(process, SIGCONT);
        done =
            poll(&(struct pollfd){handle >= 0 ? handle : connection, POLLIN, 0}, 1, STOP_MILLISECONDS) > 0 ||
            error_set(error, ERROR_FAILED, "the watcher, process %d, has not ended yet", (int)process);
    }
    if (handle >= 0)
        close(handle);
    return done;
}

bool daemon_stop(const char *index_folder, const char *root, bool *found, struct error *error) {
    pid_t process;
    int connection = vouch_find_watch(index_folder, root, &process);
    *found = connection >= 0;
    if (!*found)
        return true;
    bool done = end_process(process, connection, error);
    close(connection);
    return done;
}
