/* The handlers of tagseek/sync, tagseek/rebuild and tagseek/status. */
#include "server/lsp/call.h"
#include "server/lsp/folders.h"
#include "server/lsp/handlers/handlers.h"
#include "server/present/status.h"

bool handle_sync(struct server *server, json_t *id, json_t *params, struct error *error) {
    (void)error;
    /* The pending events may include a change of settings that adds or removes extra roots. */
    for (size_t i = 0; i < server->folders.count; i++)
        live_root_drain(&server->folders.items[i]->live);
    folders_settle_roots(server);
    struct call *call = call_create(server, id, params, NULL);
    for (size_t i = 0; i < call->folders.count; i++)
        call->folders.items[i].ticket = live_root_sync(&call->folders.items[i].folder->live);
    call_wait(call);
    return true;
}

bool handle_rebuild(struct server *server, json_t *id, json_t *params, struct error *error) {
    for (size_t i = 0; i < server->folders.count; i++)
        workspace_rebuild(server->folders.items[i]->live.workspace);
    return handle_sync(server, id, params, error);
}

static json_t *describe_status(struct call *call, struct error *error) {
    struct status status = {0};
    bool done = true;
    for (size_t i = 0; done && i < call->folders.count; i++) {
        const struct call_folder *part = &call->folders.items[i];
        done = status_add(&status, part->folder->live.workspace, part->folder->uri, error);
        status.watcher = part->polling ? "polling" : status.watcher ? status.watcher : "inotify";
    }
    json_t *result = done ? status_to_json(&status) : NULL;
    status_release(&status);
    return result;
}

bool handle_status(struct server *server, json_t *id, json_t *params, struct error *error) {
    (void)error;
    call_run(call_create(server, id, params, folder_has_root), describe_status);
    return true;
}
