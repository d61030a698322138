/* Tells where the messages in a stream of bytes begin and end. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"

/* Room for the largest file that is indexed, escaped as JSON. */
enum { FRAME_SIZE_LIMIT = 256 * 1024 * 1024 };

enum framing {
    FRAMING_HEADERS, /* LSP's: header lines, a blank line, and Content-Length bytes of body */
    FRAMING_LINES,   /* MCP's: one message a line */
};

/* Cuts a stream of bytes into message bodies. Start from zero, and set `framing`. */
struct frame_reader {
    enum framing framing;
    struct buffer received;
    size_t consumed;
    size_t searched;     /* bytes after those that are known to have no line end */
    uint64_t discarding; /* what is left of a body that is too large */
    bool lost; /* after a bad header, until the next Content-Length; after a long line, until its end */
};

enum frame_outcome { FRAME_INCOMPLETE, FRAME_READY, FRAME_REFUSED };

void frame_reader_feed(struct frame_reader *reader, const char *bytes, size_t length);
/* The body is valid until the next call to either function. After FRAME_REFUSED, reading goes on with
 * the next frame that can be found. */
enum frame_outcome frame_reader_next(struct frame_reader *reader, const char **body, size_t *length,
                                     struct error *error);
void frame_reader_release(struct frame_reader *reader);

/* What goes in front of a body of this length, with FRAMING_HEADERS. */
struct buffer frame_header(size_t length);
