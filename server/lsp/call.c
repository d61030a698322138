#include "server/lsp/call.h"

#include "index/base/os/log.h"
#include "protocol/uri.h"
#include "server/lsp/documents.h"
#include "server/lsp/messages.h"

#include <assert.h>

enum {
    MAX_RUNNING = 4,  /* calls at once: as many as libuv has threads */
    MAX_QUEUED = 256, /* calls running or waiting to run, beyond which no more requests are read */
};
/* Work that took this long may have freed much memory, and can spare the time to hand it back. */
enum { TRIM_AFTER_MILLISECONDS = 250 };

struct call *call_create(struct server *server, json_t *id, json_t *params,
                         bool (*includes)(const struct folder *folder)) {
    assert(server_is_loop_thread(server));
    struct call *call = memory_allocate(1, sizeof *call);
    *call = (struct call){.server = server,
                          .id = json_deep_copy(id),
                          .params = json_deep_copy(params),
                          .client = server->client,
                          .method = server->dispatched_method,
                          .began = uv_hrtime()};
    call->request.data = call;
    size_t count;
    struct folder *const *folders = server_active_folders(server, &count);
    for (size_t i = 0; i < count; i++) {
        struct folder *folder = folders[i];
        if (includes && !includes(folder))
            continue;
        vector_push(&call->folders, (struct call_folder){folder_retain(folder), folder->live.polling, 0});
        vector_push(&call->sources, (struct source){.workspace = folder->live.workspace,
                                                    .boosts = folder->live.settings.boosts,
                                                    .uses_picks = folder->live.settings.remembers_picks});
    }
    if (call->folders.count)
        call->settings = call->folders.items[0].folder->live.settings.query;
    vector_push(&server->calls, call);
    return call;
}

/* Sets the source and path of the call's place, and returns the text of the document if it is open. */
static const struct buffer *find_document(struct call *call, json_t *identifier) {
    const struct buffer *text;
    char *resolved = documents_locate(call->server, identifier, &text);
    const char *path = call->folders.count ? resolved : NULL;
    call->place = (struct navigation_request){call->sources.items, call->sources.count,
                                              .encoding = call->client.encoding, .cancel = &call->cancel};
    for (size_t i = 0; path && i < call->folders.count; i++) {
        const char *relative = folder_relative(call->folders.items[i].folder, resolved);
        if (relative && *relative && relative > path) {
            path = relative;
            call->place.source = i;
        }
    }
    call->place.path = string_copy(path);
    free(resolved);
    return text;
}

void call_locate(struct call *call, json_t *identifier) {
    const struct buffer *text = find_document(call, identifier);
    if (text) {
        buffer_append(&call->text, text->data, text->length);
        call->place.text = &call->text;
    }
}

void call_locate_user(struct call *call) {
    find_document(call, json_member_text(call->params, "uri") ? call->params : call->server->active_document);
}

char *call_uri(const struct call *call, size_t source, const char *path) {
    return result_uri(folder_base(call->folders.items[source].folder), path);
}

static struct buffer error_response(const struct call *call, const struct error *error) {
    enum rpc_code code = error->code == ERROR_CANCELLED ? RPC_REQUEST_CANCELLED
                         : error->code == ERROR_INVALID ? RPC_INVALID_PARAMS
                                                        : RPC_REQUEST_FAILED;
    return rpc_error(call->id, code, error->message,
                     error->column ? json_pack("{si}", "column", (int)error->column) : NULL);
}

static void finish(struct call *call) {
    struct server *server = call->server;
    bool is_notification = !call->id;
    if (!call->answer.length)
        call->answer = call->failure.code ? error_response(call, &call->failure) : rpc_result(call->id, NULL);
    log_debug("answer: %s in %.1f ms, %zu bytes%s%s", call->method, (double)(uv_hrtime() - call->began) / 1e6,
              call->answer.length, call->failure.code ? ": " : "",
              call->failure.code ? call->failure.message : "");
    server_send_posted(server);
    if (call->id && !call->is_answered)
        transport_send(server->transport, call->answer);
    else
        buffer_release(&call->answer);
    size_t kept = 0;
    for (size_t i = 0; i < server->calls.count; i++)
        if (server->calls.items[i] != call)
            server->calls.items[kept++] = server->calls.items[i];
    server->calls.count = kept;
    for (size_t i = 0; i < call->folders.count; i++)
        folder_drop(call->folders.items[i].folder);
    vector_release(&call->folders);
    vector_release(&call->sources);
    free((char *)call->place.path);
    buffer_release(&call->text);
    json_decref(call->id);
    json_decref(call->params);
    free(call);
    calls_schedule(server);
    if (server->phase == PHASE_EXITING || is_notification)
        uv_async_send(&server->wake);
}

static void run_work(uv_work_t *request) {
    struct call *call = request->data;
    int64_t began = clock_wall();
    json_t *result = call->work(call, &call->failure);
    if (call->folders.count)
        engine_trim_copies(call->server->engine, call->settings.copies_size, began);
    /* Printed here, so that a large answer costs the loop nothing. */
    if (result && call->cancel && !call->has_effects) {
        json_decref(result);
        error_format(&call->failure, ERROR_CANCELLED, "cancelled");
    } else if (result) {
        call->answer = rpc_result(call->id, result);
    }
    if ((clock_wall() - began) / 1000000 >= TRIM_AFTER_MILLISECONDS)
        memory_trim();
}

static void on_worked(uv_work_t *request, int status) {
    struct call *call = request->data;
    call->is_running = false;
    if (status == UV_ECANCELED)
        error_format(&call->failure, ERROR_CANCELLED, "cancelled");
    if (!call->syncs_afterwards || call->failure.code || call->cancel ||
        call->server->phase != PHASE_RUNNING) {
        finish(call);
        return;
    }
    call->work = NULL;
    for (size_t i = 0; i < call->folders.count; i++)
        call->folders.items[i].ticket = workspace_ticket(call->folders.items[i].folder->live.workspace);
    call_wait(call);
}

void call_run(struct call *call, json_t *(*work)(struct call *call, struct error *error)) {
    call->work = work;
    calls_schedule(call->server);
}

/* Starts the oldest few calls, unless the client is behind with reading. Returns how many calls are running
 * or waiting to run. */
static size_t start_calls(struct server *server) {
    size_t working = 0;
    bool is_blocked = false;
    for (size_t i = 0; i < server->calls.count; i++) {
        struct call *call = server->calls.items[i];
        working += call->work != NULL;
        if (call->work && !call->is_running && !is_blocked && working <= MAX_RUNNING &&
            !transport_is_congested(server->transport) && server->phase != PHASE_EXITING) {
            call->is_running = true;
            uv_queue_work(&server->loop, &call->request, run_work, on_worked);
        }
        /* A request sees the effect of every notification before it. */
        is_blocked |= !call->id;
    }
    return working;
}

void calls_schedule(struct server *server) {
    if (server->shutdown_id && !server->calls.count) {
        transport_send(server->transport, rpc_result(server->shutdown_id, NULL));
        json_decref(server->shutdown_id);
        server->shutdown_id = NULL;
    }
    /* A message that follows `shutdown` waits for its answer. In a script, each request waits for the one
     * before. */
    transport_hold(server->transport, start_calls(server) >= MAX_QUEUED || server->shutdown_id ||
                                          (server->calls.count && transport_is_script(server->transport)));
}

void call_wait(struct call *call) {
    uv_async_send(&call->server->wake);
    calls_schedule(call->server);
}

static void cancel(struct call *call) {
    call->cancel = true;
    if (call->is_running) {
        uv_cancel((uv_req_t *)&call->request);
        /* The work may need a while to free what it has found, which the client need not wait for. */
        if (call->id && !call->has_effects && !call->is_answered && call->server->phase != PHASE_EXITING) {
            transport_send(call->server->transport,
                           rpc_error(call->id, RPC_REQUEST_CANCELLED, "cancelled", NULL));
            call->is_answered = true;
        }
    } else {
        error_format(&call->failure, ERROR_CANCELLED, "cancelled");
        finish(call);
    }
}

/* This loop over the calls and the next two go backwards, since finishing a call moves those after it. */

void calls_cancel(struct server *server, json_t *id) {
    for (size_t i = server->calls.count; i-- > 0;)
        if (id ? json_equal(server->calls.items[i]->id, id)
               : server->calls.items[i]->id || !server->calls.items[i]->is_running)
            cancel(server->calls.items[i]);
}

void calls_cancel_waiting(struct server *server) {
    for (size_t i = server->calls.count; i-- > 0;)
        if (!server->calls.items[i]->work)
            cancel(server->calls.items[i]);
}

static bool follows_notification(const struct server *server, size_t index) {
    while (index-- > 0)
        if (!server->calls.items[index]->id)
            return true;
    return false;
}

void calls_answer_waiting(struct server *server) {
    for (size_t i = server->calls.count; i-- > 0;) {
        struct call *call = server->calls.items[i];
        bool waits = call->work || follows_notification(server, i);
        for (size_t j = 0; j < call->folders.count; j++)
            waits |= call->folders.items[j].ticket != 0;
        if (!waits)
            finish(call);
    }
}

void calls_note_progress(struct server *server) {
    for (size_t i = 0; i < server->calls.count; i++) {
        struct call *call = server->calls.items[i];
        for (size_t j = 0; !call->work && j < call->folders.count; j++) {
            struct call_folder *part = &call->folders.items[j];
            struct progress progress = workspace_progress(part->folder->live.workspace);
            if (!part->ticket || progress.finished < part->ticket)
                continue;
            part->ticket = 0;
            if (progress.failure.code)
                call->failure = progress.failure;
        }
    }
}

void calls_stop_waiting_for(struct server *server, const struct folder *folder) {
    for (size_t i = 0; i < server->calls.count; i++) {
        struct call *call = server->calls.items[i];
        for (size_t j = 0; !call->work && j < call->folders.count; j++)
            if (call->folders.items[j].folder == folder)
                call->folders.items[j].ticket = 0;
    }
    calls_answer_waiting(server);
}
