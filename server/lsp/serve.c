#include "server/lsp/serve.h"

#include "server/lsp/call.h"
#include "server/lsp/exit.h"
#include "server/lsp/folders.h"
#include "server/lsp/handlers/dispatch.h"
#include "server/lsp/messages.h"

static void on_notice(void *server, enum severity severity, const char *text) {
    server_post(server, server_notice(severity, text));
}

static void on_wake(uv_async_t *wake) {
    struct server *server = wake->data;
    /* Progress is read first and waiting calls are answered last, so that the notifications that led up to an
     * answer reach the client before it. */
    calls_note_progress(server);
    server_send_posted(server);
    folders_follow_progress(server);
    calls_answer_waiting(server);
    server_finish_exit(server);
}

static void on_received(void *server, const char *body, size_t length) {
    dispatch(server, body, length);
}

static void on_refused(void *context, const char *reason) {
    transport_send(((struct server *)context)->transport, rpc_error(NULL, RPC_PARSE_ERROR, reason, NULL));
}

static void on_written(void *server) {
    calls_schedule(server);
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
    struct server server = {.index_folder = index_folder,
                            .default_root = default_root,
                            .loop_thread = pthread_self(),
                            .post_mutex = PTHREAD_MUTEX_INITIALIZER};
    struct error error = {.code = ERROR_FAILED, .message = "cannot start an event loop"};
    /* jansson seeds its hash tables on first use, which must not be a race between threads. */
    json_object_seed(0);
    if (uv_loop_init(&server.loop) == 0 && uv_async_init(&server.loop, &server.wake, on_wake) == 0)
        server.engine =
            engine_create(index_folder, data_folder, &(struct engine_observer){on_notice, &server}, &error);
    if (server.engine)
        server.transport = transport_open(
            &server.loop, FRAMING_HEADERS,
            &(struct transport_observer){on_received, on_refused, on_written, on_ended, &server}, &error);
    if (!server.transport) {
        fprintf(stderr, "tagseek: %s\n", error.message);
        engine_destroy(server.engine);
        return 2;
    }
    server.wake.data = &server;
    server.commands = dispatch_list_commands();
    listen_for_signals(&server);
    uv_run(&server.loop, UV_RUN_DEFAULT);
    uv_loop_close(&server.loop);

    server_send_posted(&server);
    transport_destroy(server.transport);

    json_decref(server.commands);
    json_decref(server.active_document);
    vector_release(&server.calls);
    string_list_release(&server.shown_warnings);
    layers_release(&server.layers);
    return server.exit_status;
}
