#include "server/lsp/exit.h"

#include "server/lsp/call.h"
#include "server/lsp/documents.h"
#include "server/lsp/folders.h"
#include "server/lsp/messages.h"
#include "server/lsp/parent.h"

void server_exit(struct server *server, int status) {
    if (server->phase == PHASE_EXITING)
        return;
    server->phase = PHASE_EXITING;
    server->exit_status = status;
    server_set_trace(server, NULL);
    transport_close(server->transport);
    parent_stop(server->parent);
    for (size_t i = 0; i < COUNT_OF(server->signals); i++)
        uv_close((uv_handle_t *)&server->signals[i], NULL);
    documents_close_all(server);
    calls_cancel(server, NULL);
    folders_close_all(server);
    uv_async_send(&server->wake);
}

void server_finish_exit(struct server *server) {
    if (server->phase != PHASE_EXITING || server->calls.count || server->live_folders)
        return;
    engine_destroy(server->engine);
    server->engine = NULL;
    uv_close((uv_handle_t *)&server->wake, NULL);
}
