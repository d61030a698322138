#include "server/watch/live_root.h"

#include "index/base/os/path.h"
#include "server/watch/vouch_client.h"
#include "server/watch/vouch_server.h"
#include "server/watch/watcher.h"

#include <errno.h>

/* Polling a large tree takes at most this share of the time, up to the longest pause. */
enum { POLL_REST_RATIO = 10, MAX_POLL_MILLISECONDS = 60000 };

static void on_progressed(void *live) {
    uv_async_send(((struct live_root *)live)->host.wake);
}

static void on_entering(void *live, const char *path) {
    watcher_add_folder(((struct live_root *)live)->watcher, path);
}

static void on_consulting(void *live, const char *path) {
    watcher_add_file(((struct live_root *)live)->watcher, path, CONCERN_RULES);
}

static void on_following(void *live, const char *path) {
    watcher_add_file(((struct live_root *)live)->watcher, path, CONCERN_HISTORY);
}

static void on_scanning_all(void *live) {
    watcher_mark(((struct live_root *)live)->watcher);
}

static void on_scanned_all(void *live) {
    watcher_sweep(((struct live_root *)live)->watcher);
}

static void on_began_matching(void *context, const struct saved_change *change) {
    const struct live_host *host = &((struct live_root *)context)->host;
    if (host->began_matching)
        host->began_matching(host->context, change);
}

static void note_change(struct live_root *live, const char *path) {
    if (!*path || string_equal(path, WORKSPACE_SETTINGS_NAME))
        live_root_configure(live);
    if (workspace_rules_depend_on(path_name(path)))
        workspace_rescan(live->workspace);
    workspace_touch(live->workspace, path);
}

static void on_changed(void *context, const char *path) {
    struct live_root *live = context;
    note_change(live, path);
    if (!*path)
        live->overflow_ticket = workspace_ticket(live->workspace);
}

static void on_outside_changed(void *context, enum concern concern) {
    struct live_root *live = context;
    if (concern == CONCERN_HISTORY) {
        workspace_ticket(live->workspace);
        return;
    }
    live_root_configure(live);
    workspace_rescan(live->workspace);
}

static void on_schedule(uv_timer_t *timer) {
    struct live_root *live = timer->data;
    live->scheduled_at = clock_now();
    note_change(live, "");
    live->scheduled_ticket = workspace_ticket(live->workspace);
    uv_timer_stop(timer);
}

/* `effort` is how long the last scheduled scan took. */
static void schedule(struct live_root *live, int64_t effort) {
    double seconds = live->polling ? live->settings.poll_interval : live->settings.index.refresh_interval;
    int64_t rest = MINIMUM(effort * POLL_REST_RATIO, (int64_t)MAX_POLL_MILLISECONDS);
    uv_timer_stop(&live->schedule);
    if (seconds > 0 && !live->scheduled_ticket)
        uv_timer_start(&live->schedule, on_schedule, (uint64_t)MAXIMUM((int64_t)(seconds * 1000), rest), 0);
}

static void choose_watching(struct live_root *live) {
    int failure = live->settings.watch ? watcher_failure(live->watcher) : 0;
    bool polling = failure || !live->settings.watch;
    if (polling == live->polling)
        return;
    live->polling = polling;
    schedule(live, 0);
    /* A full scan adds the watches again, or finds the changes that the lost watches had not reported. */
    workspace_touch(live->workspace, "");
    if (!failure)
        return;
    char *text = string_format("Cannot watch %s with inotify (%s), so it is polled for changes. To mend "
                               "that, raise fs.inotify.%s with sysctl and restart.",
                               live->root, failure == ENOSPC ? "no watches are left" : strerror(failure),
                               failure == EMFILE ? "max_user_instances" : "max_user_watches");
    live->host.warn(live->host.context, text);
    free(text);
}

static void load_settings(struct live_root *live) {
    string_list problems = {0};
    for (enum layer layer = LAYER_INITIALIZATION; live->host.layers && layer < LAYER_COUNT; layer++) {
        json_decref(live->layers.values[layer]);
        live->layers.values[layer] = json_incref(live->host.layers->values[layer]);
    }
    layers_read_files(&live->layers, live->given ? NULL : live->root, &problems);
    settings_release(&live->settings);
    live->settings = layers_resolve(&live->layers, live->given ? NULL : live->root);
    live->settings.boosts.outside = live->given;
    if (live->given)
        free(engine_prepare_root(live->host.engine, live->given, &live->settings.index, &(struct error){0}));
    live->host.configured(live->host.context, &problems);
}

static void watch_outside(struct live_root *live) {
    watcher_enable(live->watcher, live->settings.watch);
    char *user_settings = layers_user_path();
    if (user_settings)
        watcher_add_file(live->watcher, user_settings, CONCERN_RULES);
    free(user_settings);
    /* The root itself can be deleted, or replaced. */
    watcher_add_file(live->watcher, live->root, CONCERN_RULES);
    if (live->settings.index.origin && *live->settings.index.origin == '/')
        watcher_add_file(live->watcher, live->settings.index.origin, CONCERN_RULES);
}

void live_root_configure(struct live_root *live) {
    double poll_interval = live->settings.poll_interval,
           reconcile_interval = live->settings.index.refresh_interval;
    load_settings(live);
    workspace_configure(live->workspace, &live->settings.index);
    if (!live->root)
        return;
    watch_outside(live);
    choose_watching(live);
    if (poll_interval != live->settings.poll_interval ||
        reconcile_interval != live->settings.index.refresh_interval)
        schedule(live, 0);
}

/* Whether another folder has come to be at the root's path. No event tells of that if a folder above the root
 * was renamed, or a file system was mounted. */
static bool update_identity(struct live_root *live) {
    struct stat status = {0};
    stat(live->root, &status);
    if (status.st_dev == live->identity.st_dev && status.st_ino == live->identity.st_ino)
        return false;
    live->identity = status;
    live->is_remote = watcher_is_blind_to(live->root);
    return true;
}

void live_root_drain(struct live_root *live) {
    watcher_flush(live->watcher);
    if (update_identity(live))
        on_outside_changed(live, CONCERN_RULES);
    choose_watching(live);
}

uint64_t live_root_sync(struct live_root *live) {
    if (!live->root)
        return 0;
    live_root_drain(live);
    /* A scan of everything is also when a missing ctags is looked for again. */
    if (live->polling || workspace_progress(live->workspace).ctags_missing)
        note_change(live, "");
    return workspace_ticket(live->workspace);
}

struct progress live_root_follow_progress(struct live_root *live) {
    struct progress progress = workspace_progress(live->workspace);
    choose_watching(live);
    if (live->scheduled_ticket && progress.finished >= live->scheduled_ticket) {
        live->scheduled_ticket = 0;
        schedule(live, clock_now() - live->scheduled_at);
    }
    vouch_server_follow_progress(live->vouch_server);
    return progress;
}

static void on_drain(void *live) {
    live_root_drain(live);
}

static enum vouch_outcome on_check(void *context) {
    struct live_root *live = context;
    if (live->polling || watcher_failure(live->watcher))
        return VOUCH_POLLING;
    if (live->is_remote)
        return VOUCH_REMOTE;
    return workspace_progress(live->workspace).finished < live->overflow_ticket ? VOUCH_OVERFLOWED : VOUCHED;
}

static void on_vouched(void *context) {
    const struct live_host *host = &((struct live_root *)context)->host;
    if (host->vouched)
        host->vouched(host->context);
}

static void on_schedule_closed(uv_handle_t *schedule) {
    struct live_root *live = schedule->data;
    layers_release(&live->layers);
    settings_release(&live->settings);
    free(live->given);
    free(live->root);
    live->host.closed(live->host.context);
}

/* Runs on libuv's pool, since closing a workspace waits for its indexing thread. */
static void close_workspace(uv_work_t *closing) {
    workspace_close(((struct live_root *)closing->data)->workspace);
}

static void on_workspace_closed(uv_work_t *closing, int status) {
    (void)status;
    struct live_root *live = closing->data;
    if (live->watcher)
        watcher_destroy(live->watcher);
    uv_close((uv_handle_t *)&live->schedule, on_schedule_closed);
}

static void close_if_unused(struct live_root *live) {
    if (live->is_closed && !live->vouch_server)
        uv_queue_work(live->host.loop, &live->closing, close_workspace, on_workspace_closed);
}

static void on_vouch_server_closed(void *context) {
    struct live_root *live = context;
    live->vouch_server = NULL;
    close_if_unused(live);
}

bool live_root_listen(struct live_root *live, struct error *error) {
    return vouch_server_listen(live->vouch_server, error);
}

static void start_vouching(struct live_root *live) {
    struct vouch_subject subject = {.index_folder = live->host.index_folder,
                                    .root = live->root,
                                    .command = live->host.command,
                                    .workspace = live->workspace,
                                    .settings = &live->settings.index,
                                    .drain = on_drain,
                                    .check = on_check,
                                    .vouched = on_vouched,
                                    .closed = on_vouch_server_closed,
                                    .context = live};
    live->vouch_server = vouch_server_create(live->host.loop, &subject);
    vouch_sweep(live->host.index_folder, live->root);
    /* After a failure it is tried again, and logged, when the first scan has ended. */
    live_root_listen(live, &(struct error){0});
}

bool live_root_open(struct live_root *live, const struct live_host *host, const char *root, const char *given,
                    struct error *error) {
    *live = (struct live_root){.host = *host, .root = string_copy(root), .given = string_copy(given)};
    uv_timer_init(host->loop, &live->schedule);
    live->schedule.data = live->closing.data = live;
    load_settings(live);
    if (root)
        live->watcher = watcher_create(host->loop, live->root,
                                       &(struct watcher_observer){on_changed, on_outside_changed, live});
    struct workspace_observer observer = {
        on_progressed,  on_entering,       on_consulting, on_following, on_scanning_all,
        on_scanned_all, on_began_matching, live,          false};
    live->workspace = workspace_open(host->engine, root, &live->settings.index, &observer, error);
    if (live->workspace && root) {
        update_identity(live);
        watch_outside(live);
        live->polling = !live->settings.watch;
        schedule(live, 0);
        workspace_touch(live->workspace, "");
        start_vouching(live);
    }
    return live->workspace;
}

void live_root_stop(struct live_root *live) {
    if (live->watcher)
        watcher_stop(live->watcher);
    if (live->vouch_server)
        vouch_server_close(live->vouch_server);
    uv_timer_stop(&live->schedule);
}

void live_root_close(struct live_root *live) {
    live->is_closed = true;
    close_if_unused(live);
}
