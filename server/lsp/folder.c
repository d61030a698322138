#include "server/lsp/folder.h"

#include "index/base/os/path.h"
#include "protocol/uri.h"
#include "server/lsp/messages.h"
#include "server/lsp/watcher.h"
#include "server/present/saved.h"

#include <assert.h>
#include <errno.h>
#include <sys/stat.h>

/* Polling a large tree takes at most this share of the time, up to the longest pause. */
enum { POLL_REST_RATIO = 10, MAX_POLL_MILLISECONDS = 60000 };

static void on_progressed(void *folder) {
    uv_async_send(&((struct folder *)folder)->server->wake);
}

static void on_entering(void *folder, const char *path) {
    watcher_add_folder(((struct folder *)folder)->watcher, path);
}

static void on_consulting(void *folder, const char *path) {
    watcher_add_file(((struct folder *)folder)->watcher, path, CONCERN_RULES);
}

static void on_following(void *folder, const char *path) {
    watcher_add_file(((struct folder *)folder)->watcher, path, CONCERN_HISTORY);
}

static void on_scanning_all(void *folder) {
    watcher_mark(((struct folder *)folder)->watcher);
}

static void on_scanned_all(void *folder) {
    watcher_sweep(((struct folder *)folder)->watcher);
}

static void on_began_matching(void *context, const struct saved_change *change) {
    struct folder *folder = context;
    json_t *params = json_pack("{so so sI sI}", "name", json_text(change->name), "uris",
                               saved_uris(&change->added, folder_base(folder)), "count",
                               (json_int_t)change->added_count, "total", (json_int_t)change->total);
    server_post(folder->server, rpc_notification("tagseek/savedMatch", params));
}

static void on_changed(void *context, const char *path) {
    struct folder *folder = context;
    if (!*path || string_equal(path, WORKSPACE_SETTINGS_NAME))
        folder_configure(folder);
    if (workspace_rules_depend_on(path_name(path)))
        workspace_rescan(folder->workspace);
    workspace_touch(folder->workspace, path);
}

static void on_outside_changed(void *context, enum concern concern) {
    struct folder *folder = context;
    if (concern == CONCERN_HISTORY) {
        workspace_ticket(folder->workspace);
        return;
    }
    folder_configure(folder);
    workspace_rescan(folder->workspace);
}

static void on_schedule(uv_timer_t *timer) {
    struct folder *folder = timer->data;
    folder->scheduled_at = clock_now();
    on_changed(folder, "");
    folder->scheduled_ticket = workspace_ticket(folder->workspace);
    uv_timer_stop(timer);
}

/* `effort` is how long the last scheduled scan took. */
static void schedule(struct folder *folder, int64_t effort) {
    double seconds =
        folder->polling ? folder->settings.poll_interval : folder->settings.index.refresh_interval;
    int64_t rest = MINIMUM(effort * POLL_REST_RATIO, (int64_t)MAX_POLL_MILLISECONDS);
    uv_timer_stop(&folder->schedule);
    if (seconds > 0 && !folder->scheduled_ticket)
        uv_timer_start(&folder->schedule, on_schedule, (uint64_t)MAXIMUM((int64_t)(seconds * 1000), rest), 0);
}

static void choose_watching(struct folder *folder) {
    int failure = folder->settings.watch ? watcher_failure(folder->watcher) : 0;
    bool polling = failure || !folder->settings.watch;
    if (polling == folder->polling)
        return;
    folder->polling = polling;
    schedule(folder, 0);
    /* A full scan adds the watches again, or finds the changes that the lost watches had not reported. */
    workspace_touch(folder->workspace, "");
    if (!failure)
        return;
    char *text = string_format("Cannot watch %s with inotify (%s), so it is polled for changes. To mend "
                               "that, raise fs.inotify.%s with sysctl and restart.",
                               folder->root, failure == ENOSPC ? "no watches are left" : strerror(failure),
                               failure == EMFILE ? "max_user_instances" : "max_user_watches");
    server_tell(folder->server, SEVERITY_WARNING, text);
    free(text);
}

static void load_settings(struct folder *folder) {
    string_list problems = {0};
    for (enum layer layer = LAYER_INITIALIZATION; layer < LAYER_COUNT; layer++) {
        json_decref(folder->layers.values[layer]);
        folder->layers.values[layer] = json_incref(folder->server->layers.values[layer]);
    }
    layers_read_files(&folder->layers, folder->given ? NULL : folder->root, &problems);
    server_warn_once(folder->server, &problems);
    settings_release(&folder->settings);
    folder->settings = layers_resolve(&folder->layers, folder->given ? NULL : folder->root);
    folder->settings.boosts.outside = folder->given;
    if (folder->given) {
        free(engine_prepare_root(folder->server->engine, folder->given, &folder->settings.index,
                                 &(struct error){0}));
    } else {
        folder->server->roots_may_differ = true;
        uv_async_send(&folder->server->wake);
    }
}

static void watch_outside(struct folder *folder) {
    watcher_enable(folder->watcher, folder->settings.watch);
    char *user_settings = layers_user_path();
    if (user_settings)
        watcher_add_file(folder->watcher, user_settings, CONCERN_RULES);
    free(user_settings);
    /* The root itself can be deleted, or replaced. */
    watcher_add_file(folder->watcher, folder->root, CONCERN_RULES);
    if (folder->settings.index.origin && *folder->settings.index.origin == '/')
        watcher_add_file(folder->watcher, folder->settings.index.origin, CONCERN_RULES);
}

void folder_configure(struct folder *folder) {
    double poll_interval = folder->settings.poll_interval,
           reconcile_interval = folder->settings.index.refresh_interval;
    load_settings(folder);
    workspace_configure(folder->workspace, &folder->settings.index);
    if (!folder->root)
        return;
    watch_outside(folder);
    choose_watching(folder);
    if (poll_interval != folder->settings.poll_interval ||
        reconcile_interval != folder->settings.index.refresh_interval)
        schedule(folder, 0);
}

uint64_t folder_sync(struct folder *folder) {
    if (!folder->root)
        return 0;
    watcher_flush(folder->watcher);
    choose_watching(folder);
    /* A scan of everything is also when a missing ctags is looked for again. */
    if (folder->polling || workspace_progress(folder->workspace).ctags_missing)
        on_changed(folder, "");
    return workspace_ticket(folder->workspace);
}

void folder_follow_progress(struct folder *folder) {
    struct progress progress = workspace_progress(folder->workspace);
    choose_watching(folder);
    if (folder->scheduled_ticket && progress.finished >= folder->scheduled_ticket) {
        folder->scheduled_ticket = 0;
        schedule(folder, clock_now() - folder->scheduled_at);
    }
    reporter_update(&folder->reporter, folder->server, &progress);
}

static char *resolve_root(const char *uri, struct error *error) {
    char *path = uri_to_path(uri), *root = path ? realpath(path, NULL) : NULL;
    struct stat status;
    if (!path) {
        error_format(error, ERROR_INVALID, "cannot index %s: it is not a local file: URI", uri);
    } else if (!root) {
        error_format_system(error, "index", path);
    } else if (stat(root, &status) != 0 || !S_ISDIR(status.st_mode)) {
        error_format(error, ERROR_INVALID, "cannot index %s: it is not a folder", path);
        string_replace(&root, NULL);
    }
    free(path);
    return root;
}

/* Creates a folder and starts indexing it. Takes over `root`. */
static struct folder *open_root(struct server *server, const char *uri, char *root, const char *given,
                                struct error *error) {
    struct folder *folder = memory_allocate(1, sizeof *folder);
    *folder = (struct folder){.server = server,
                              .uri = string_copy(uri ? uri : "file:///"),
                              .root = root,
                              .given = string_copy(given),
                              .references = 1};
    server->live_folders++;
    uv_timer_init(&server->loop, &folder->schedule);
    folder->schedule.data = folder->closing.data = folder;
    load_settings(folder);
    if (root)
        folder->watcher = watcher_create(&server->loop, root,
                                         &(struct watcher_observer){on_changed, on_outside_changed, folder});
    struct workspace_observer observer = {on_progressed,   on_entering,    on_consulting,     on_following,
                                          on_scanning_all, on_scanned_all, on_began_matching, folder};
    folder->workspace = workspace_open(server->engine, root, &folder->settings.index, &observer, error);
    if (!folder->workspace) {
        folder_close(folder);
        return NULL;
    }
    if (root) {
        watch_outside(folder);
        folder->polling = !folder->settings.watch;
        schedule(folder, 0);
        workspace_touch(folder->workspace, "");
    }
    return folder;
}

struct folder *folder_open(struct server *server, const char *uri, struct error *error) {
    char *root = uri ? resolve_root(uri, error) : NULL;
    return uri && !root ? NULL : open_root(server, uri, root, NULL, error);
}

struct folder *folder_open_extra(struct server *server, const char *given, struct error *error) {
    struct index_settings settings = index_settings_default();
    char *root = engine_prepare_root(server->engine, given, &settings, error),
         *uri = root ? uri_join(NULL, root) : NULL;
    struct folder *folder = root ? open_root(server, uri, root, given, error) : NULL;
    index_settings_release(&settings);
    free(uri);
    return folder;
}

void folder_close(struct folder *folder) {
    if (folder->watcher)
        watcher_stop(folder->watcher);
    uv_timer_stop(&folder->schedule);
    reporter_stop(&folder->reporter, folder->server);
    folder_drop(folder);
}

struct folder *folder_retain(struct folder *folder) {
    assert(server_is_loop_thread(folder->server));
    folder->references++;
    return folder;
}

static void on_schedule_closed(uv_handle_t *schedule) {
    struct folder *folder = schedule->data;
    struct server *server = folder->server;
    layers_release(&folder->layers);
    settings_release(&folder->settings);
    free(folder->uri);
    free(folder->given);
    free(folder->root);
    free(folder);
    server->live_folders--;
    /* An exit may be waiting for this folder. */
    uv_async_send(&server->wake);
}

/* Runs on libuv's pool, since closing a workspace waits for its indexing thread. */
static void close_workspace(uv_work_t *closing) {
    workspace_close(((struct folder *)closing->data)->workspace);
}

static void on_workspace_closed(uv_work_t *closing, int status) {
    (void)status;
    struct folder *folder = closing->data;
    if (folder->watcher)
        watcher_destroy(folder->watcher);
    uv_close((uv_handle_t *)&folder->schedule, on_schedule_closed);
}

void folder_drop(struct folder *folder) {
    assert(server_is_loop_thread(folder->server) && folder->references);
    if (--folder->references == 0)
        uv_queue_work(&folder->server->loop, &folder->closing, close_workspace, on_workspace_closed);
}

bool folder_has_root(const struct folder *folder) {
    return folder->root;
}

bool folder_is_own(const struct folder *folder) {
    return folder->root && !folder->given;
}

struct uri_base folder_base(const struct folder *folder) {
    return (struct uri_base){folder->workspace, folder->uri};
}

const char *folder_relative(const struct folder *folder, const char *path) {
    return path_below(folder->root ? folder->root : "/", path);
}
