#include "server/mcp/serve.h"

#include "index/base/os/log.h"
#include "protocol/rpc.h"
#include "server/mcp/calls.h"
#include "server/version.h"

/* Newest first. What we use of MCP is the same in all of them. */
static const char *const protocol_versions[] = {"2025-11-25", "2025-06-18", "2025-03-26", "2024-11-05"};

struct mcp_server {
    struct host host;
    struct transport *transport;
    struct tool_calls calls;
    bool has_input_ended;
};

static void refuse(struct mcp_server *server, json_t *id, enum rpc_code code, const char *text) {
    log_debug("refused: %s", text);
    transport_send(server->transport, rpc_error(id, code, text, NULL));
}

static void handle_initialize(struct mcp_server *server, json_t *id, json_t *params) {
    const char *wanted = json_member_text(params, "protocolVersion"), *version = protocol_versions[0];
    if (!wanted) {
        refuse(server, id, RPC_INVALID_PARAMS, "protocolVersion must be a string");
        return;
    }
    for (size_t i = 0; i < COUNT_OF(protocol_versions); i++)
        if (string_equal(protocol_versions[i], wanted))
            version = wanted;
    char *instructions = string_format("Searches the workspace %s from an index that follows every write. "
                                       "Results are `path:line: text`, with "
                                       "paths relative to that folder. A last line in brackets tells if an "
                                       "answer is cut or may lack results.",
                                       server->host.workspace->root);
    transport_send(server->transport, rpc_result(id, json_pack("{ss s{s{}} s{ss ss} so}", "protocolVersion",
                                                               version, "capabilities", "tools", "serverInfo",
                                                               "name", "tagseek", "version", TAGSEEK_VERSION,
                                                               "instructions", json_text(instructions))));
    free(instructions);
}

static void handle_ping(struct mcp_server *server, json_t *id, json_t *params) {
    (void)params;
    transport_send(server->transport, rpc_result(id, json_object()));
}

static void handle_list(struct mcp_server *server, json_t *id, json_t *params) {
    (void)params;
    transport_send(server->transport, rpc_result(id, tools_to_json()));
}

static void handle_call(struct mcp_server *server, json_t *id, json_t *params) {
    const char *name = json_member_text(params, "name");
    const struct tool *tool = tool_named(name);
    if (tool) {
        log_debug("request: %s", name);
        tool_calls_start(&server->calls, id, tool, json_object_get(params, "arguments"));
        return;
    }
    char *text = name ? string_format("unknown tool: %.100s", name) : string_copy("name must be a string");
    refuse(server, id, RPC_INVALID_PARAMS, text);
    free(text);
}

static void dispatch_request(struct mcp_server *server, const struct rpc_message *message) {
    static const struct {
        const char *method;
        void (*handle)(struct mcp_server *server, json_t *id, json_t *params);
    } requests[] = {{"initialize", handle_initialize},
                    {"ping", handle_ping},
                    {"tools/list", handle_list},
                    {"tools/call", handle_call}};
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        if (string_equal(requests[i].method, message->method)) {
            requests[i].handle(server, message->id, message->params);
            return;
        }
    }
    char *text = string_format("unknown method: %.100s", message->method);
    refuse(server, message->id, RPC_METHOD_NOT_FOUND, text);
    free(text);
}

static void on_received(void *context, const char *body, size_t length) {
    struct mcp_server *server = context;
    struct rpc_message message;
    rpc_parse(&message, body, length);
    const json_t *cancelled = json_object_get(message.params, "requestId");
    if (message.type == RPC_MALFORMED)
        refuse(server, message.id, message.code, message.error.message);
    else if (message.type == RPC_REQUEST)
        dispatch_request(server, &message);
    else if (cancelled && string_equal(message.method, "notifications/cancelled"))
        tool_calls_cancel(&server->calls, cancelled);
    json_decref(message.json);
}

static void on_refused(void *server, const char *reason) {
    refuse(server, NULL, RPC_PARSE_ERROR, reason);
}

static void on_ended(void *context) {
    struct mcp_server *server = context;
    server->has_input_ended = true;
    host_wake(&server->host);
}

static void on_progressed(void *context) {
    struct mcp_server *server = context;
    tool_calls_follow_progress(&server->calls);
    if (server->has_input_ended && !server->host.queries)
        host_exit(&server->host);
}

static void on_exiting(void *context) {
    struct mcp_server *server = context;
    if (server->transport)
        transport_close(server->transport);
    tool_calls_cancel(&server->calls, NULL);
}

bool mcp_serve(const struct host_paths *paths, void (*warn)(const char *text), struct error *error) {
    struct mcp_server server = {0};
    struct host_options options = {.paths = *paths,
                                   .command = "mcp",
                                   .warn = warn,
                                   .progressed = on_progressed,
                                   .exiting = on_exiting,
                                   .context = &server};
    if (host_open(&server.host, &options, error)) {
        struct transport_observer observer = {on_received, on_refused, NULL, on_ended, &server};
        server.transport = transport_open(&server.host.loop, FRAMING_LINES, &observer, error);
        server.calls = (struct tool_calls){.host = &server.host, .transport = server.transport};
        if (!server.transport)
            host_exit(&server.host);
    }
    host_run(&server.host);
    bool done = server.transport;
    tool_calls_release(&server.calls);
    transport_destroy(server.transport);
    return done;
}
