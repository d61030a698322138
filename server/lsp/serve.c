#include "server/lsp/server.h"

#include "server/lsp/call.h"
#include "server/lsp/handlers/dispatch.h"
#include "server/lsp/documents.h"
#include "server/lsp/folders.h"
#include "server/lsp/parent.h"

enum { MAX_COMPLAINTS = 20, MAX_WORKING_CALLS = 256 };

void server_notify(struct server *server, const char *method, json_t *params) {
    transport_send(server->transport, rpc_notification(method, params));
}

json_int_t server_request(struct server *server, const char *method, json_t *params) {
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
    transport_send(server->transport, server_notice(severity, text));
}

void server_complain(struct server *server, string_list *problems) {
    for (size_t i = 0; i < MINIMUM(problems->count, (size_t)MAX_COMPLAINTS); i++) {
        if (string_list_has(&server->complaints, problems->items[i]))
            continue;
        if (server->complaints.count >= (size_t)MAX_COMPLAINTS * MAX_COMPLAINTS)
            string_list_release(&server->complaints);
        string_list_add(&server->complaints, problems->items[i]);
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
    pthread_mutex_lock(&server->post_mutex);
    for (size_t i = 0; i < server->posted.count; i++)
        transport_send(server->transport, server->posted.items[i]);
    vector_release(&server->posted);
    pthread_mutex_unlock(&server->post_mutex);
}

static void on_notice(void *server, enum severity severity, const char *text) {
    server_post(server, server_notice(severity, text));
}

static void on_wake(uv_async_t *wake) {
    struct server *server = wake->data;
    /* Read first and answered last: whatever led up to an answer reaches the client before it. */
    calls_note_progress(server);
    server_send_posted(server);
    folders_follow_progress(server);
    calls_answer_waiting(server);
}

void server_exit(struct server *server, int status) {
    if (server->phase == PHASE_EXITING)
        return;
    server->phase = PHASE_EXITING;
    server->exit_status = status;
    transport_close(server->transport);
    parent_stop(server->parent);
    for (size_t i = 0; i < COUNT_OF(server->signals); i++)
        uv_close((uv_handle_t *)&server->signals[i], NULL);
    documents_close_all(server);
    calls_cancel(server, NULL);
    folders_close_all(server);
    server_settle(server);
}

void server_settle(struct server *server) {
    if (server->shutdown_id && !server->calls.count) {
        transport_send(server->transport, rpc_result(server->shutdown_id, NULL));
        json_decref(server->shutdown_id);
        server->shutdown_id = NULL;
    }
    /* What follows `shutdown` waits for its answer, and a script's every request for the one before. */
    transport_hold(server->transport, calls_start(server) >= MAX_WORKING_CALLS || server->shutdown_id ||
                                          (server->calls.count && transport_is_script(server->transport)));
    if (server->phase == PHASE_EXITING && !server->calls.count && !server->live_folders &&
        !uv_is_closing((uv_handle_t *)&server->wake)) {
        engine_destroy(server->engine);
        server->engine = NULL;
        uv_close((uv_handle_t *)&server->wake, NULL);
    }
}

static void on_received(void *server, const char *body, size_t length) {
    dispatch(server, body, length);
}

static void on_refused(void *context, const char *reason) {
    transport_send(((struct server *)context)->transport, rpc_error(NULL, RPC_PARSE_ERROR, reason, NULL));
}

static void on_written(void *server) {
    server_settle(server);
}

static void on_ended(void *context) {
    struct server *server = context;
    server_exit(server, server->phase != PHASE_SHUT_DOWN);
}

static void on_signal(uv_signal_t *signal, int number) {
    (void)number;
    on_ended(signal->data);
}

static void listen_for_signals(struct server *server) {
    static const int numbers[COUNT_OF(server->signals)] = {SIGTERM, SIGINT, SIGHUP};
    signal(SIGPIPE, SIG_IGN);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        uv_signal_init(&server->loop, &server->signals[i]);
        server->signals[i].data = server;
        uv_signal_start(&server->signals[i], on_signal, numbers[i]);
    }
}

int server_run(const char *index_folder, const char *data_folder, const char *default_root) {
    struct server server = {.default_root = default_root, .post_mutex = PTHREAD_MUTEX_INITIALIZER};
    struct error error = {.code = ERROR_FAILED, .message = "cannot start an event loop"};
    /* jansson seeds its hash tables on first use, which must not be a race between threads. */
    json_object_seed(0);
    if (uv_loop_init(&server.loop) == 0 && uv_async_init(&server.loop, &server.wake, on_wake) == 0)
        server.engine =
            engine_create(index_folder, data_folder, &(struct engine_observer){on_notice, &server}, &error);
    if (server.engine)
        server.transport = transport_open(
            &server.loop,
            &(struct transport_observer){on_received, on_refused, on_written, on_ended, &server}, &error);
    if (!server.transport) {
        fprintf(stderr, "tagseek: %s\n", error.message);
        engine_destroy(server.engine);
        return 2;
    }
    server.wake.data = &server;
    listen_for_signals(&server);
    uv_run(&server.loop, UV_RUN_DEFAULT);
    uv_loop_close(&server.loop);

    server_send_posted(&server);
    transport_destroy(server.transport);
    vector_release(&server.calls);
    string_list_release(&server.complaints);
    layers_release(&server.layers);
    return server.exit_status;
}
