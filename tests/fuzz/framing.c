/* A stream gives the same messages however it is cut up. */
#include "protocol/framing.h"
#include "protocol/rpc.h"
#include "tests/fuzz/fuzz.h"

static struct buffer read_all(enum framing framing, const uint8_t *bytes, size_t size, size_t step) {
    struct frame_reader reader = {.framing = framing};
    struct buffer bodies = {0};
    for (size_t at = 0; at < size; at += step) {
        frame_reader_feed(&reader, (const char *)bytes + at, MINIMUM(step, size - at));
        const char *body;
        size_t length;
        for (enum frame_outcome outcome;
             (outcome = frame_reader_next(&reader, &body, &length, &(struct error){0}));) {
            struct rpc_message message = {0};
            if (outcome == FRAME_READY) {
                rpc_parse(&message, body, length);
                buffer_append(&bodies, body, length);
            }
            buffer_append_byte(&bodies, (char)outcome);
            json_decref(message.json);
        }
    }
    frame_reader_release(&reader);
    return bodies;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    for (enum framing framing = FRAMING_HEADERS; framing <= FRAMING_LINES; framing++) {
        struct buffer whole = read_all(framing, bytes, size, size),
                      cut = read_all(framing, bytes, size, 1 + size % 23);
        assert(whole.length == cut.length && memcmp(buffer_text(&whole), buffer_text(&cut), cut.length) == 0);
        buffer_release(&whole);
        buffer_release(&cut);
    }
    return 0;
}
