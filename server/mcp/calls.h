/* The tool calls under way. Each waits a bounded time for the index to catch up with the disk, runs on
 * libuv's pool, and is answered. For the loop thread. */
#pragma once

#include "server/mcp/tools.h"
#include "server/transport.h"
#include "server/watch/host.h"

/* Start from zero, and set the first two fields. */
struct tool_calls {
    struct host *host;
    struct transport *transport;
    /* Private. */
    VECTOR(struct tool_call *) list;
    uint64_t slow_ticket; /* a call has given up waiting for this */
};

/* Answers the request `id`, now or later. Both it and `arguments` are borrowed. */
void tool_calls_start(struct tool_calls *calls, json_t *id, const struct tool *tool, json_t *arguments);
/* Runs the calls whose indexing has ended. Call it whenever the host has progressed. */
void tool_calls_follow_progress(struct tool_calls *calls);
/* Ends the call with this id, or every call for NULL. As MCP has it, a cancelled call gets no answer. */
void tool_calls_cancel(struct tool_calls *calls, const json_t *id);
/* Call it once the loop has ended. */
void tool_calls_release(struct tool_calls *calls);
