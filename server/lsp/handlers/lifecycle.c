/* The handlers of LSP's lifecycle: initialize, configuration, tracing, cancellation and shutdown. */
#include "index/base/os/path.h"
#include "server/lsp/call.h"
#include "server/lsp/exit.h"
#include "server/lsp/folders.h"
#include "server/lsp/handlers/handlers.h"
#include "server/lsp/messages.h"
#include "server/lsp/parent.h"
#include "server/version.h"

enum { SYNC_INCREMENTAL = 2 };

static void take_settings(struct server *server, enum layer layer, json_t *values, const char *origin) {
    string_list problems = {0};
    layers_take(&server->layers, layer, values, origin, &problems);
    server_warn_once(server, &problems);
    folders_configure(server);
}

static json_t *describe_capabilities(struct server *server) {
    size_t count;
    struct folder *const *folders = server_active_folders(server, &count);
    json_t *capabilities = json_object();
    json_object_set_new(capabilities, "positionEncoding",
                        json_string(lsp_encoding_name(server->client.encoding)));
    json_object_set_new(capabilities, "textDocumentSync",
                        json_pack("{sb si sb}", "openClose", true, "change", SYNC_INCREMENTAL, "save", true));
    for (enum provider provider = 0; provider < PROVIDER_COUNT; provider++) {
        bool provided = false;
        for (size_t i = 0; i < count; i++)
            provided |= !language_choice_is_empty(&folders[i]->live.settings.providers[provider]);
        char *key = string_format("%sProvider", provider_names[provider]);
        if (provided || provider != PROVIDER_COMPLETION)
            json_object_set_new(capabilities, key,
                                provider == PROVIDER_COMPLETION ? json_object() : json_boolean(provided));
        free(key);
    }
    json_object_set_new(capabilities, "executeCommandProvider",
                        json_pack("{sO}", "commands", server->commands));
    json_object_set_new(
        capabilities, "workspace",
        json_pack("{s{sb sb}}", "workspaceFolders", "supported", true, "changeNotifications", true));
    return capabilities;
}

static void on_parent_died(void *server) {
    server_exit(server, 1);
}

bool handle_initialize(struct server *server, json_t *id, json_t *params, struct error *error) {
    if (!params)
        return error_set(error, ERROR_INVALID, "params must be an object");
    server->phase = PHASE_RUNNING;
    server->client = lsp_client_read(json_object_get(params, "capabilities"));
    json_int_t process = json_integer_value(json_object_get(params, "processId"));
    server->parent = parent_watch(&server->loop, process <= INT32_MAX && process > 0 ? (int)process : 0,
                                  on_parent_died, server);
    take_settings(server, LAYER_INITIALIZATION, json_object_get(params, "initializationOptions"),
                  "initializationOptions");
    folders_open_initial(server, params);
    json_t *result = json_pack("{so s{ss ss}}", "capabilities", describe_capabilities(server), "serverInfo",
                               "name", "tagseek", "version", TAGSEEK_VERSION);
    transport_send(server->transport, rpc_result(id, result));
    server_set_trace(server, json_member_text(params, "trace"));
    return true;
}

static void ask_for_configuration(struct server *server) {
    if (server->client.gives_configuration)
        server->configuration_request = server_request(server, "workspace/configuration",
                                                       json_pack("{s[{ss}]}", "items", "section", "tagseek"));
}

bool handle_initialized(struct server *server, json_t *params, struct error *error) {
    (void)params, (void)error;
    server->initialized = true;
    ask_for_configuration(server);
    folders_follow_progress(server);
    return true;
}

bool handle_configuration(struct server *server, json_t *params, struct error *error) {
    (void)error;
    json_t *values = json_object_get(params, "settings");
    bool ours = layers_concern_us(values);
    /* An answer that is still on its way would be older than this. */
    server->configuration_request = 0;
    /* Many clients send nothing here, and expect to be asked. */
    if (!ours && server->client.gives_configuration)
        ask_for_configuration(server);
    else
        take_settings(server, LAYER_CLIENT, ours ? values : NULL, "the editor's settings");
    return true;
}

void handle_response(struct server *server, const struct rpc_message *message) {
    json_int_t id = json_integer_value(message->id);
    if (server->phase != PHASE_RUNNING || !id)
        return;
    if (id == server->configuration_request && json_is_array(message->result))
        take_settings(server, LAYER_CLIENT, json_array_get(message->result, 0), "the editor's settings");
    for (size_t i = 0; i < server->folders.count; i++) {
        struct folder *folder = server->folders.items[i];
        reporter_on_response(&folder->reporter, server, path_name(folder->live.root), id, message->result);
    }
    folders_follow_progress(server);
}

bool handle_set_trace(struct server *server, json_t *params, struct error *error) {
    const char *value = json_member_text(params, "value");
    if (!value || !string_among_exactly("off messages compact verbose", value, strlen(value)))
        return error_set(error, ERROR_INVALID, "value must be off, messages or verbose");
    server_set_trace(server, value);
    return true;
}

bool handle_cancel(struct server *server, json_t *params, struct error *error) {
    json_t *id = json_object_get(params, "id");
    if (id)
        calls_cancel(server, id);
    return id || error_set(error, ERROR_INVALID, "id is missing");
}

bool handle_shutdown(struct server *server, json_t *id, json_t *params, struct error *error) {
    (void)params, (void)error;
    server->phase = PHASE_SHUT_DOWN;
    /* Queries get their answers, but nobody is kept waiting for an index to be finished. */
    calls_cancel_waiting(server);
    folders_close_all(server);
    server->shutdown_id = json_incref(id);
    calls_schedule(server);
    return true;
}
