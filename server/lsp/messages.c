#include "server/lsp/messages.h"

#include "index/base/os/log.h"

#include <assert.h>

enum { MAX_WARNINGS = 20 };

void server_notify(struct server *server, const char *method, json_t *params) {
    assert(server_is_loop_thread(server));
    transport_send(server->transport, rpc_notification(method, params));
}

json_int_t server_request(struct server *server, const char *method, json_t *params) {
    assert(server_is_loop_thread(server));
    transport_send(server->transport, rpc_request(++server->last_request, method, params));
    return server->last_request;
}

struct buffer server_notice(enum severity severity, const char *text) {
    static const enum lsp_message_type types[] = {
        [SEVERITY_ERROR] = LSP_ERROR, [SEVERITY_WARNING] = LSP_WARNING, [SEVERITY_INFORMATION] = LSP_INFO};
    char *message = string_format("tagseek: %s", text);
    json_t *params = json_pack("{si so}", "type", types[severity], "message", json_text(message));
    free(message);
    return rpc_notification(severity == SEVERITY_INFORMATION ? "window/logMessage" : "window/showMessage",
                            params);
}

void server_tell(struct server *server, enum severity severity, const char *text) {
    assert(server_is_loop_thread(server));
    transport_send(server->transport, server_notice(severity, text));
}

void server_warn_once(struct server *server, string_list *problems) {
    for (size_t i = 0; i < MINIMUM(problems->count, (size_t)MAX_WARNINGS); i++) {
        if (string_list_has(&server->shown_warnings, problems->items[i]))
            continue;
        if (server->shown_warnings.count >= (size_t)MAX_WARNINGS * MAX_WARNINGS)
            string_list_release(&server->shown_warnings);
        string_list_add(&server->shown_warnings, problems->items[i]);
        server_tell(server, SEVERITY_WARNING, problems->items[i]);
    }
    string_list_release(problems);
}

void server_post(struct server *server, struct buffer message) {
    pthread_mutex_lock(&server->post_mutex);
    vector_push(&server->posted, message);
    pthread_mutex_unlock(&server->post_mutex);
    uv_async_send(&server->wake);
}

void server_send_posted(struct server *server) {
    assert(server_is_loop_thread(server));

    pthread_mutex_lock(&server->post_mutex);
    for (size_t i = 0; i < server->posted.count; i++)
        transport_send(server->transport, server->posted.items[i]);
    vector_release(&server->posted);
    pthread_mutex_unlock(&server->post_mutex);
}

static void post_trace(void *server, const char *line) {
    server_post(server, rpc_notification("$/logTrace", json_pack("{so}", "message", json_text(line))));
}

void server_set_trace(struct server *server, const char *value) {
    log_listen(value && !string_equal(value, "off") ? post_trace : NULL, server);
}
