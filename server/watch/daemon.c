#include "server/watch/daemon.h"

#include "index/base/os/log.h"
#include "server/watch/vouch.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

/* How often the lock and the socket are looked for. Clearing the cache deletes them, and then nothing could
 * reach the daemon to stop it. */
enum { CHECK_MILLISECONDS = 2000 };

struct daemon {
    struct host host;
    const struct host_paths *paths;
    int lock;
    char *lock_path;
    uint64_t idle_milliseconds;
    uint64_t first_ticket;
    uv_timer_t idle, check;
    struct error *error;
    bool has_failed;
};

static bool holds_lock(const struct daemon *daemon) {
    struct stat held, named;
    return daemon->lock >= 0 && fstat(daemon->lock, &held) == 0 && stat(daemon->lock_path, &named) == 0 &&
           held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

static void unlock(struct daemon *daemon) {
    if (daemon->lock >= 0)
        close(daemon->lock);
    daemon->lock = -1;
    string_replace(&daemon->lock_path, NULL);
}

static bool lock(struct daemon *daemon, struct error *error) {
    if (holds_lock(daemon))
        return true;
    unlock(daemon);
    struct socket_folder folder;
    bool done = socket_folder_open(&folder, daemon->paths->index_folder, daemon->paths->root, true, error);
    if (done) {
        daemon->lock_path = string_format("%s/%slock", folder.path, folder.prefix);
        daemon->lock = open(daemon->lock_path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, S_IRUSR | S_IWUSR);
        done = daemon->lock >= 0 && flock(daemon->lock, LOCK_EX | LOCK_NB) == 0;
        if (!done && errno == EWOULDBLOCK)
            error_format(error, ERROR_FAILED, "another `tagseek watch` is running for %s; --stop ends it",
                         daemon->paths->root);
        else if (!done)
            error_format_system(error, "lock", daemon->lock_path);
    }
    socket_folder_close(&folder);
    return done;
}

static void on_check(uv_timer_t *check) {
    struct daemon *daemon = check->data;
    daemon->has_failed =
        !lock(daemon, daemon->error) || !live_root_listen(daemon->host.workspace, daemon->error);
    if (daemon->has_failed)
        host_exit(&daemon->host);
}

static void on_idle(uv_timer_t *idle) {
    struct daemon *daemon = idle->data;
    /* The first build is finished, however long it takes. */
    if (workspace_progress(daemon->host.workspace->workspace).finished < daemon->first_ticket)
        return;
    log_debug("watch: %s: idle for too long", daemon->paths->root);
    host_exit(&daemon->host);
}

static void restart_idle_timer(void *context) {
    struct daemon *daemon = context;
    if (daemon->idle_milliseconds)
        uv_timer_start(&daemon->idle, on_idle, daemon->idle_milliseconds, daemon->idle_milliseconds);
}

static void on_exiting(void *context) {
    struct daemon *daemon = context;
    uv_close((uv_handle_t *)&daemon->idle, NULL);
    uv_close((uv_handle_t *)&daemon->check, NULL);
    /* The socket is gone, so a successor may start at once. */
    unlock(daemon);
}

bool daemon_run(const struct host_paths *paths, int64_t idle_seconds, void (*warn)(const char *text),
                struct error *error) {
    struct daemon daemon = {
        .paths = paths, .lock = -1, .idle_milliseconds = (uint64_t)idle_seconds * 1000, .error = error};
    if (!lock(&daemon, error)) {
        unlock(&daemon);
        return false;
    }
    struct host_options options = {.paths = *paths,
                                   .command = "watch",
                                   .with_extra_roots = true,
                                   .warn = warn,
                                   .vouched = restart_idle_timer,
                                   .exiting = on_exiting,
                                   .context = &daemon};
    daemon.has_failed = !host_open(&daemon.host, &options, error);
    if (!daemon.has_failed) {
        daemon.first_ticket = workspace_ticket(daemon.host.workspace->workspace);
        uv_timer_init(&daemon.host.loop, &daemon.idle);
        uv_timer_init(&daemon.host.loop, &daemon.check);
        daemon.idle.data = daemon.check.data = &daemon;
        uv_timer_start(&daemon.check, on_check, 0, CHECK_MILLISECONDS);
        restart_idle_timer(&daemon);
    }
    host_run(&daemon.host);
    unlock(&daemon);
    return !daemon.has_failed;
}
