#include "server/mcp/calls.h"

#include "index/base/os/log.h"
#include "protocol/rpc.h"

enum {
    SYNC_MILLISECONDS = 5000,
    /* The wait while indexing that has outlasted an earlier call goes on. */
    SHORT_SYNC_MILLISECONDS = 500,
    MAX_CALLS = 64, /* beyond which no more messages are read */
};

struct tool_call {
    struct tool_calls *calls;
    const struct tool *tool;
    json_t *id, *arguments;
    int64_t began;
    uint64_t ticket; /* 0 unless the call waits for indexing */
    uv_timer_t timer;
    bool has_met_damage;
    atomic_bool cancel;
    /* While the call runs, these belong to the pool. */
    uv_work_t work;
    struct tool_request request;
    char *caveat;
    struct answer answer;
    struct error error;
};

static void send_text(struct transport *transport, json_t *id, const char *text, bool is_error) {
    transport_send(transport, rpc_result(id, json_pack("{s[{ss so}] sb}", "content", "type", "text", "text",
                                                       json_text(text), "isError", is_error)));
}

static void on_closed(uv_handle_t *timer) {
    struct tool_call *call = timer->data;
    json_decref(call->id);
    json_decref(call->arguments);
    buffer_release(&call->answer.text);
    free(call->caveat);
    free(call);
}

static void count_calls(struct tool_calls *calls) {
    calls->host->queries = calls->list.count;
    transport_hold(calls->transport, calls->list.count >= MAX_CALLS);
    host_wake(calls->host);
}

/* The last of the calls takes this one's place in the list. */
static void finish(struct tool_call *call) {
    struct tool_calls *calls = call->calls;
    log_debug("answer: %s in %lld ms, %s", call->tool->name, (long long)(clock_now() - call->began),
              call->cancel       ? "cancelled"
              : call->error.code ? call->error.message
                                 : "done");
    if (!call->cancel)
        send_text(calls->transport, call->id,
                  call->error.code ? call->error.message : buffer_text(&call->answer.text), call->error.code);
    for (size_t i = 0; i < calls->list.count; i++)
        if (calls->list.items[i] == call)
            calls->list.items[i] = calls->list.items[--calls->list.count];
    uv_close((uv_handle_t *)&call->timer, on_closed);
    count_calls(calls);
}

static void run_tool(uv_work_t *work) {
    struct tool_call *call = work->data;
    buffer_release(&call->answer.text);
    call->answer = (struct answer){.root = call->request.root,
                                   .limit = argument_number(call->arguments, "limit", call->tool->limit)};
    if (!call->tool->run(&call->request, &call->answer, &call->error))
        return;
    call->error.code = ERROR_NONE;
    answer_finish(&call->answer, call->caveat);
}

static void sync_first(struct tool_call *call);

static void on_ran(uv_work_t *work, int status) {
    (void)status;
    struct tool_call *call = work->data;
    /* A damaged index is replaced by itself, so the call gets a second try. */
    if (call->error.code == ERROR_DAMAGED && !call->has_met_damage && !call->cancel) {
        call->has_met_damage = true;
        sync_first(call);
    } else {
        finish(call);
    }
}

static char *describe_shortfall(const struct progress *progress, uint64_t ticket) {
    if (progress->finished < ticket)
        return string_copy("The index is unfinished, so results may be missing or stale. Ask again shortly.");
    if (progress->failure.code)
        return string_format("The index is unfinished, since its update failed: %s",
                             progress->failure.message);
    return string_copy(progress->ctags_missing ? "Universal Ctags is missing, so the index has no symbols."
                                               : NULL);
}

static void run(struct tool_call *call) {
    const struct live_root *live = call->calls->host->workspace;
    struct progress progress = workspace_progress(live->workspace);
    free(call->caveat);
    call->caveat = describe_shortfall(&progress, call->ticket);
    call->ticket = 0;
    uv_timer_stop(&call->timer);
    call->request = (struct tool_request){live->root,
                                          {.workspace = live->workspace,
                                           .boosts = live->settings.boosts,
                                           .uses_picks = live->settings.remembers_picks},
                                          call->arguments,
                                          &call->cancel,
                                          live->settings.index.follows_links};
    uv_queue_work(call->timer.loop, &call->work, run_tool, on_ran);
}

static void on_sync_late(uv_timer_t *timer) {
    struct tool_call *call = timer->data;
    call->calls->slow_ticket = MAXIMUM(call->calls->slow_ticket, call->ticket);
    run(call);
}

static void sync_first(struct tool_call *call) {
    struct live_root *live = call->calls->host->workspace;
    call->ticket = live_root_sync(live);
    bool is_slow = workspace_progress(live->workspace).finished < call->calls->slow_ticket;
    uv_timer_start(&call->timer, on_sync_late, is_slow ? SHORT_SYNC_MILLISECONDS : SYNC_MILLISECONDS, 0);
}

void tool_calls_start(struct tool_calls *calls, json_t *id, const struct tool *tool, json_t *arguments) {
    struct error error;
    if (!parameters_check(tool->parameters, arguments, &error)) {
        send_text(calls->transport, id, error.message, true);
        return;
    }
    struct tool_call *call = memory_allocate(1, sizeof *call);
    *call = (struct tool_call){.calls = calls,
                               .tool = tool,
                               .id = json_incref(id),
                               .arguments = json_incref(arguments),
                               .began = clock_now()};
    uv_timer_init(&calls->host->loop, &call->timer);
    call->timer.data = call->work.data = call;
    vector_push(&calls->list, call);
    count_calls(calls);
    sync_first(call);
}

void tool_calls_follow_progress(struct tool_calls *calls) {
    uint64_t finished = workspace_progress(calls->host->workspace->workspace).finished;
    for (size_t i = 0; i < calls->list.count; i++)
        if (calls->list.items[i]->ticket && finished >= calls->list.items[i]->ticket)
            run(calls->list.items[i]);
}

void tool_calls_cancel(struct tool_calls *calls, const json_t *id) {
    for (size_t i = calls->list.count; i-- > 0;) {
        struct tool_call *call = calls->list.items[i];
        if (id && !json_equal(call->id, id))
            continue;
        call->cancel = true;
        if (call->ticket)
            finish(call);
        else
            uv_cancel((uv_req_t *)&call->work);
    }
}

void tool_calls_release(struct tool_calls *calls) {
    vector_release(&calls->list);
}
