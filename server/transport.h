/* Reads JSON-RPC messages from stdin and writes them to stdout, on the libuv loop, with backpressure. Each
 * stream may be a pipe, a socket, a terminal or a file. */
#pragma once

#include "protocol/framing.h"

#include <uv.h>

struct transport;

struct transport_observer {
    void (*received)(void *context, const char *body, size_t length);
    void (*refused)(void *context, const char *reason);
    void (*written)(void *context); /* optional: some output has drained, so the congestion may be over */
    void (*ended)(void *context);   /* input is over, or nobody reads the output any more */
    void *context;
};

/* Takes stdout for itself, and points descriptor 1 at stderr so that nothing else can write there. */
struct transport *transport_open(uv_loop_t *loop, enum framing framing,
                                 const struct transport_observer *observer, struct error *error);
/* Whether the input is a file: a script, which cannot wait for answers. */
bool transport_is_script(const struct transport *transport);
/* While held, no message is delivered. */
void transport_hold(struct transport *transport, bool held);
/* Frames and sends a message, and takes over its body. While much is waiting to be written, no more is read.
 */
void transport_send(struct transport *transport, struct buffer body);
bool transport_is_congested(const struct transport *transport);
/* Gives waiting output a moment to drain, and closes the handles. */
void transport_close(struct transport *transport);
/* Frees the transport, once the loop has ended. */
void transport_destroy(struct transport *transport);
