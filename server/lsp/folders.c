#include "server/lsp/folders.h"

#include "protocol/uri.h"
#include "server/lsp/call.h"
#include "server/lsp/documents.h"
#include "server/lsp/messages.h"

/* The index of the folder that the client means by `uri`, or the count. */
static size_t find_folder(const struct server *server, const char *uri) {
    char *wanted = uri_to_path(uri);
    size_t index = 0;
    for (bool found = false; !found && index < server->folders.count; index += !found) {
        char *path = uri_to_path(server->folders.items[index]->uri);
        found = string_equal(path, wanted) && !server->folders.items[index]->live.given;
        free(path);
    }
    free(wanted);
    return index;
}

static void insert_folder(struct server *server, struct folder *folder) {
    vector_push(&server->folders, folder);
    struct folder **folders = server->folders.items;
    for (size_t at = server->folders.count - 1; at && !folder->live.given && folders[at - 1]->live.given;
         at--) {
        folders[at] = folders[at - 1];
        folders[at - 1] = folder;
    }
    documents_publish_all(server, folder);
}

static void add_folder(struct server *server, const char *uri) {
    if (!uri || find_folder(server, uri) < server->folders.count)
        return;
    struct error error;
    struct folder *folder = folder_open(server, uri, &error);
    if (!folder) {
        server_tell(server, SEVERITY_WARNING, error.message);
        return;
    }
    insert_folder(server, folder);
}

static void remove_folder(struct server *server, size_t index) {
    struct folder *folder = server->folders.items[index];
    server->folders.count--;
    memmove(server->folders.items + index, server->folders.items + index + 1,
            (server->folders.count - index) * sizeof(struct folder *));
    calls_stop_waiting_for(server, folder);
    folder_close(folder);
}

static void add_folders(struct server *server, json_t *list) {
    for (size_t i = 0; i < json_array_size(list); i++)
        add_folder(server, json_member_text(json_array_get(list, i), "uri"));
}

static void add_extra_root(struct server *server, const char *given, string_list *problems) {
    for (size_t i = 0; i < server->folders.count; i++)
        if (string_equal(server->folders.items[i]->live.given, given))
            return;
    struct error error;
    struct folder *folder = folder_open_extra(server, given, &error);
    if (folder)
        insert_folder(server, folder);
    else
        string_list_add(problems, error.message);
}

void folders_settle_roots(struct server *server) {
    string_list wanted = {0}, problems = {0};
    if (!server->roots_may_differ)
        return;
    server->roots_may_differ = false;
    /* A workspace's own settings file cannot set `roots`, so all folders have the same list. */
    if (server->folders.count && !server->folders.items[0]->live.given)
        wanted = string_list_copy(&server->folders.items[0]->live.settings.roots);
    for (size_t i = server->folders.count; i-- > 0;)
        if (server->folders.items[i]->live.given &&
            !string_list_has(&wanted, server->folders.items[i]->live.given))
            remove_folder(server, i);
    for (size_t i = 0; i < wanted.count; i++)
        add_extra_root(server, wanted.items[i], &problems);
    server_warn_once(server, &problems);
    string_list_release(&wanted);
}

static void close_loose(struct server *server) {
    if (server->loose)
        folder_close(server->loose);
    server->loose = NULL;
}

static void settle_loose(struct server *server) {
    server->roots_may_differ = true;
    folders_settle_roots(server);
    if (server->folders.count) {
        close_loose(server);
    } else if (!server->loose) {
        server->loose = folder_open(server, NULL, &(struct error){0});
        documents_publish_all(server, server->loose);
    }
}

void folders_open_initial(struct server *server, json_t *params) {
    json_t *list = json_object_get(params, "workspaceFolders");
    const char *root_uri = json_member_text(params, "rootUri"),
               *root_path = json_member_text(params, "rootPath");
    if (!root_path || *root_path != '/')
        root_path = server->default_root;
    if (json_array_size(list)) {
        add_folders(server, list);
    } else if (root_uri) {
        add_folder(server, root_uri);
    } else if (root_path) {
        char *uri = uri_join(NULL, root_path);
        add_folder(server, uri);
        free(uri);
    }
    settle_loose(server);
}

bool folders_on_change(struct server *server, json_t *params, struct error *error) {
    json_t *event = json_object_get(params, "event"), *removed = json_object_get(event, "removed");
    if (!json_is_object(event))
        return error_set(error, ERROR_INVALID, "event must be an object");
    for (size_t i = 0; i < json_array_size(removed); i++) {
        const char *uri = json_member_text(json_array_get(removed, i), "uri");
        size_t index = uri ? find_folder(server, uri) : server->folders.count;
        if (index < server->folders.count)
            remove_folder(server, index);
    }
    add_folders(server, json_object_get(event, "added"));
    settle_loose(server);
    return true;
}

void folders_close_all(struct server *server) {
    while (server->folders.count)
        remove_folder(server, server->folders.count - 1);
    vector_release(&server->folders);
    close_loose(server);
}

void folders_configure(struct server *server) {
    size_t count;
    struct folder *const *folders = server_active_folders(server, &count);
    for (size_t i = 0; i < count; i++)
        live_root_configure(&folders[i]->live);
    folders_settle_roots(server);
}

void folders_follow_progress(struct server *server) {
    folders_settle_roots(server);
    for (size_t i = 0; i < server->folders.count; i++)
        folder_follow_progress(server->folders.items[i]);
}
