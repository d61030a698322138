#include "server/lsp/folder.h"

#include "index/base/os/path.h"
#include "protocol/uri.h"
#include "server/lsp/messages.h"
#include "server/present/saved.h"

#include <assert.h>

static void on_began_matching(void *context, const struct saved_change *change) {
    struct folder *folder = context;
    json_t *params = json_pack("{so so sI sI}", "name", json_text(change->name), "uris",
                               saved_uris(&change->added, folder_base(folder)), "count",
                               (json_int_t)change->added_count, "total", (json_int_t)change->total);
    server_post(folder->server, rpc_notification("tagseek/savedMatch", params));
}

static void on_warning(void *folder, const char *text) {
    server_tell(((struct folder *)folder)->server, SEVERITY_WARNING, text);
}

static void on_configured(void *context, string_list *problems) {
    struct folder *folder = context;
    server_warn_once(folder->server, problems);
    if (!folder->live.given) {
        folder->server->roots_may_differ = true;
        uv_async_send(&folder->server->wake);
    }
}

static void on_closed(void *context) {
    struct folder *folder = context;
    struct server *server = folder->server;
    free(folder->uri);
    free(folder);
    server->live_folders--;
    /* An exit may be waiting for this folder. */
    uv_async_send(&server->wake);
}

void folder_follow_progress(struct folder *folder) {
    struct progress progress = live_root_follow_progress(&folder->live);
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
    *folder = (struct folder){.server = server, .uri = string_copy(uri ? uri : "file:///"), .references = 1};
    server->live_folders++;
    struct live_host host = {.loop = &server->loop,
                             .engine = server->engine,
                             .index_folder = server->index_folder,
                             .command = "serve",
                             .layers = &server->layers,
                             .wake = &server->wake,
                             .warn = on_warning,
                             .configured = on_configured,
                             .began_matching = on_began_matching,
                             .closed = on_closed,
                             .context = folder};
    bool done = live_root_open(&folder->live, &host, root, given, error);
    free(root);
    if (!done)
        folder_close(folder);
    return done ? folder : NULL;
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
    live_root_stop(&folder->live);
    reporter_stop(&folder->reporter, folder->server);
    folder_drop(folder);
}

struct folder *folder_retain(struct folder *folder) {
    assert(server_is_loop_thread(folder->server));
    folder->references++;
    return folder;
}

void folder_drop(struct folder *folder) {
    assert(server_is_loop_thread(folder->server) && folder->references);
    if (--folder->references == 0)
        live_root_close(&folder->live);
}

bool folder_has_root(const struct folder *folder) {
    return folder->live.root;
}

bool folder_is_own(const struct folder *folder) {
    return folder->live.root && !folder->live.given;
}

struct uri_base folder_base(const struct folder *folder) {
    return (struct uri_base){folder->live.workspace, folder->uri};
}

const char *folder_relative(const struct folder *folder, const char *path) {
    return path_below(folder->live.root ? folder->live.root : "/", path);
}
