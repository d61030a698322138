/* The handlers of tagseek/picked, as a notification and as a command. */
#include "server/lsp/call.h"
#include "server/lsp/handlers/handlers.h"
#include "server/lsp/messages.h"

static json_t *add_pick(struct call *call, struct error *error) {
    const struct navigation_request *place = &call->place;
    const struct source *source = &call->sources.items[place->source];
    if (!workspace_add_pick(source->workspace, place->path, json_member_text(call->params, "name"), error))
        server_post(call->server, server_notice(SEVERITY_INFORMATION, error->message));
    return NULL;
}

static json_t *ignore_pick(struct call *call, struct error *error) {
    (void)call, (void)error;
    return NULL;
}

bool handle_picked_command(struct server *server, json_t *id, json_t *params, struct error *error) {
    enum { MAX_NAME_LENGTH = 1024 };
    json_t *name = json_object_get(params, "name");
    if (!json_member_text(params, "uri"))
        return error_set(error, ERROR_INVALID, "uri must be a string");
    if (name && !json_is_null(name) &&
        (!json_member_text(params, "name") || json_string_length(name) > MAX_NAME_LENGTH))
        return error_set(error, ERROR_INVALID, "name must be the name of a symbol");
    struct call *call = call_create(server, id, params, folder_has_root);
    call_locate(call, params);
    /* A file outside every folder is never a result, so there is nothing to learn from it. */
    bool counts =
        call->place.path && *call->place.path != '/' && call->sources.items[call->place.source].uses_picks;
    call_run(call, counts ? add_pick : ignore_pick);
    return true;
}

bool handle_picked(struct server *server, json_t *params, struct error *error) {
    return handle_picked_command(server, NULL, params, error);
}
