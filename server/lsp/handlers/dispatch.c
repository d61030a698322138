#include "server/lsp/handlers/dispatch.h"

#include "index/base/os/log.h"
#include "server/lsp/documents.h"
#include "server/lsp/exit.h"
#include "server/lsp/folders.h"
#include "server/lsp/handlers/handlers.h"
#include "server/lsp/messages.h"

static request_handler handle_execute_command;

static const struct request {
    const char *method;
    request_handler *handle;
    const char *command; /* its name under workspace/executeCommand, for clients that pass only those */
} requests[] = {
    {"initialize", handle_initialize, NULL},
    {"shutdown", handle_shutdown, NULL},
    {"workspace/symbol", handle_workspace_symbol, NULL},
    {"workspace/executeCommand", handle_execute_command, NULL},
    {"textDocument/definition", handle_definition, NULL},
    {"textDocument/declaration", handle_declaration, NULL},
    {"textDocument/references", handle_references, NULL},
    {"textDocument/documentHighlight", handle_highlight, NULL},
    {"textDocument/documentSymbol", handle_outline, NULL},
    {"textDocument/hover", handle_hover, NULL},
    {"textDocument/completion", handle_completion, NULL},
    {"tagseek/find", handle_find, "tagseek.find"},
    {"tagseek/symbols", handle_symbols, "tagseek.symbols"},
    {"tagseek/picked", handle_picked_command, "tagseek.picked"},
    {"tagseek/deps", handle_dependencies, "tagseek.deps"},
    {"tagseek/search", handle_search, "tagseek.search"},
    {"tagseek/grep", handle_grep, "tagseek.grep"},
    {"tagseek/saved/add", handle_saved_add, "tagseek.saved.add"},
    {"tagseek/saved/remove", handle_saved_remove, "tagseek.saved.remove"},
    {"tagseek/saved/list", handle_saved_list, "tagseek.saved.list"},
    {"tagseek/saved/show", handle_saved_show, "tagseek.saved.show"},
    {"tagseek/prepared", handle_prepared, "tagseek.prepared"},
    {"tagseek/sync", handle_sync, "tagseek.sync"},
    {"tagseek/status", handle_status, "tagseek.status"},
    {"tagseek/rebuild", handle_rebuild, "tagseek.rebuild"},
};

static const struct {
    const char *method;
    notification_handler *handle;
} notifications[] = {
    {"initialized", handle_initialized},
    {"$/cancelRequest", handle_cancel},
    {"$/setTrace", handle_set_trace},
    {"tagseek/picked", handle_picked},
    {"textDocument/didOpen", documents_on_open},
    {"textDocument/didChange", documents_on_change},
    {"textDocument/didSave", documents_on_save},
    {"textDocument/didClose", documents_on_close},
    {"workspace/didChangeConfiguration", handle_configuration},
    {"workspace/didChangeWorkspaceFolders", folders_on_change},
    {"workspace/didChangeWatchedFiles", documents_on_watched_files},
};

json_t *dispatch_list_commands(void) {
    json_t *commands = json_array();
    for (size_t i = 0; i < COUNT_OF(requests); i++)
        if (requests[i].command)
            json_array_append_new(commands, json_string(requests[i].command));
    return commands;
}

static bool run_request(struct server *server, const struct request *request, json_t *id, json_t *params,
                        struct error *error) {
    /* Lua has one empty table, which some clients send as a list. */
    if (json_is_null(params) || (json_is_array(params) && !json_array_size(params)))
        params = NULL;
    if (params && !json_is_object(params))
        return error_set(error, ERROR_INVALID, "params must be an object");
    server->dispatched_method = request->method;
    return request->handle(server, id, params, error);
}

static bool handle_execute_command(struct server *server, json_t *id, json_t *params, struct error *error) {
    const char *command = json_member_text(params, "command");
    for (size_t i = 0; command && i < COUNT_OF(requests); i++)
        if (string_equal(requests[i].command, command))
            return run_request(server, &requests[i], id,
                               json_array_get(json_object_get(params, "arguments"), 0), error);
    return command ? error_set(error, ERROR_INVALID, "unknown command: %s", command)
                   : error_set(error, ERROR_INVALID, "command must be a string");
}

static void refuse(struct server *server, const struct rpc_message *message, enum rpc_code code,
                   const char *text) {
    log_debug("refused: %s", text);
    transport_send(server->transport, rpc_error(message->id, code, text, NULL));
}

static void dispatch_request(struct server *server, const struct rpc_message *message) {
    const struct request *request = NULL;
    for (size_t i = 0; i < COUNT_OF(requests); i++)
        if (string_equal(requests[i].method, message->method))
            request = &requests[i];
    bool initializes = request && request->handle == handle_initialize;
    struct error error;
    if (server->phase == PHASE_NEW && !initializes) {
        refuse(server, message, RPC_SERVER_NOT_INITIALIZED, "the first request must be initialize");
    } else if (server->phase == PHASE_SHUT_DOWN) {
        refuse(server, message, RPC_INVALID_REQUEST, "the server has been shut down");
    } else if (server->phase == PHASE_RUNNING && initializes) {
        refuse(server, message, RPC_INVALID_REQUEST, "the server is already initialized");
    } else if (!request) {
        error_format(&error, ERROR_INVALID, "unknown method: %s", message->method);
        refuse(server, message, RPC_METHOD_NOT_FOUND, error.message);
    } else if (!run_request(server, request, message->id, message->params, &error)) {
        refuse(server, message, RPC_INVALID_PARAMS, error.message);
    }
}

static void dispatch_notification(struct server *server, const struct rpc_message *message) {
    if (string_equal(message->method, "exit"))
        server_exit(server, server->phase != PHASE_SHUT_DOWN);
    for (size_t i = 0; server->phase == PHASE_RUNNING && i < COUNT_OF(notifications); i++) {
        struct error error;
        server->dispatched_method = notifications[i].method;
        if (!string_equal(notifications[i].method, message->method) ||
            notifications[i].handle(server, message->params, &error))
            continue;
        /* A notification has no answer, so the log is the place to say it. */
        char *text = string_format("%s: %s", message->method, error.message);
        server_tell(server, SEVERITY_INFORMATION, text);
        free(text);
    }
}

/* Logs the method, and the query or document that the message is about. Other params may hold a file's text.
 */
static void log_message(const struct rpc_message *message) {
    json_t *params = string_equal(message->method, "workspace/executeCommand")
                         ? json_array_get(json_object_get(message->params, "arguments"), 0)
                         : message->params;
    const char *subject = json_member_text(params, "query");
    if (!subject)
        subject = json_member_text(params, "pattern");
    if (!subject)
        subject = json_member_text(json_object_get(params, "textDocument"), "uri");
    log_debug("%s: %s%s%s", message->type == RPC_REQUEST ? "request" : "notification", message->method,
              subject ? " " : "", subject ? subject : "");
}

void dispatch(struct server *server, const char *body, size_t length) {
    struct rpc_message message;
    rpc_parse(&message, body, length);
    if (log_is_enabled() && (message.type == RPC_REQUEST || message.type == RPC_NOTIFICATION))
        log_message(&message);
    if (message.type != RPC_MALFORMED && message.method &&
        string_starts_with(message.method, "textDocument/"))
        documents_note_activity(server, message.method, message.params);
    if (message.type == RPC_REQUEST)
        dispatch_request(server, &message);
    else if (message.type == RPC_NOTIFICATION)
        dispatch_notification(server, &message);
    else if (message.type == RPC_RESPONSE)
        handle_response(server, &message);
    else
        refuse(server, &message, message.code, message.error.message);
    json_decref(message.json);
}
