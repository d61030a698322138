#include "protocol/framing.h"

#include "index/base/memory.h"

#include <stdio.h>
#include <strings.h>

#define LENGTH_FIELD "Content-Length:"

enum {
    HEADER_SIZE_LIMIT = 8192,
    LINE_SIZE_LIMIT = 4 * 1024 * 1024,
    FIELD_LENGTH = sizeof LENGTH_FIELD - 1,
    KEPT_CAPACITY = 1024 * 1024
};

void frame_reader_feed(struct frame_reader *reader, const char *bytes, size_t length) {
    size_t discarded = (size_t)MINIMUM(reader->discarding, (uint64_t)length);
    reader->discarding -= discarded;
    if (reader->consumed)
        buffer_splice(&reader->received, 0, reader->consumed, NULL, 0);
    reader->consumed = 0;
    buffer_append(&reader->received, bytes + discarded, length - discarded);
}

static bool find_next_header(struct frame_reader *reader) {
    for (; reader->consumed + FIELD_LENGTH <= reader->received.length; reader->consumed++)
        if (strncasecmp(reader->received.data + reader->consumed, LENGTH_FIELD, FIELD_LENGTH) == 0)
            return true;
    return false;
}

/* -1 unless the text up to `end` is a number between blanks. */
static int64_t parse_length(const char *text, const char *end) {
    text += strspn(text, " \t");
    size_t digits = strspn(text, "0123456789");
    if (!digits || digits > 18 || text + digits + strspn(text + digits, " \t\r") != end)
        return -1;
    int64_t length = 0;
    for (size_t i = 0; i < digits; i++)
        length = length * 10 + (text[i] - '0');
    return length;
}

static enum frame_outcome lose_track(struct frame_reader *reader, struct error *error, const char *reason) {
    reader->lost = true;
    reader->consumed++;
    error_format(error, ERROR_INVALID, "%s", reason);
    return FRAME_REFUSED;
}

static enum frame_outcome take_body(struct frame_reader *reader, size_t start, uint64_t size,
                                    const char **body, size_t *length, struct error *error) {
    size_t present = (size_t)MINIMUM((uint64_t)(reader->received.length - start), size);
    if (size > FRAME_SIZE_LIMIT) {
        reader->discarding = size - present;
        reader->consumed = start + present;
        error_format(error, ERROR_INVALID, "the message is larger than the limit of %d MiB",
                     FRAME_SIZE_LIMIT >> 20);
        return FRAME_REFUSED;
    }
    if (present < size)
        return FRAME_INCOMPLETE;
    *body = reader->received.data + start;
    *length = present;
    reader->consumed = start + present;
    return FRAME_READY;
}

static enum frame_outcome take_line(struct frame_reader *reader, const char **body, size_t *length,
                                    struct error *error) {
    for (;;) {
        const char *line = buffer_text(&reader->received) + reader->consumed;
        size_t available = reader->received.length - reader->consumed;
        const char *end = memchr(line + reader->searched, '\n', available - reader->searched);
        size_t size = end ? (size_t)(end - line) : available;
        bool was_lost = reader->lost, is_long = size > LINE_SIZE_LIMIT;
        reader->lost = !end && (was_lost || is_long);
        reader->searched = end || reader->lost ? 0 : size;
        reader->consumed += end ? size + 1 : reader->lost ? size : 0;
        if (is_long && !was_lost) {
            error_format(error, ERROR_INVALID, "the message is larger than the limit of %d MiB",
                         LINE_SIZE_LIMIT >> 20);
            return FRAME_REFUSED;
        }
        if (!end)
            return FRAME_INCOMPLETE;
        if (!was_lost && strspn(line, " \t\r") < size) {
            *body = line;
            *length = size;
            return FRAME_READY;
        }
    }
}

enum frame_outcome frame_reader_next(struct frame_reader *reader, const char **body, size_t *length,
                                     struct error *error) {
    if (reader->consumed == reader->received.length && reader->received.capacity > KEPT_CAPACITY) {
        buffer_release(&reader->received);
        reader->consumed = 0;
    }
    if (reader->framing == FRAMING_LINES)
        return take_line(reader, body, length, error);
    if (reader->lost && !find_next_header(reader))
        return FRAME_INCOMPLETE;
    reader->lost = false;
    const char *text = buffer_text(&reader->received);
    /* Some clients end a body with a line break that they do not count. */
    reader->consumed += strspn(text + reader->consumed, "\r\n");
    size_t available = MINIMUM(reader->received.length - reader->consumed, (size_t)HEADER_SIZE_LIMIT);
    const char *line = text + reader->consumed, *end = line + available;
    int64_t size = -1;
    for (const char *line_end; (line_end = memchr(line, '\n', (size_t)(end - line))); line = line_end + 1) {
        if (strncasecmp(line, LENGTH_FIELD, FIELD_LENGTH) == 0)
            size = parse_length(line + FIELD_LENGTH, line_end);
        if (line + (*line == '\r') != line_end)
            continue;
        if (size < 0)
            return lose_track(reader, error, "the header has no valid Content-Length");
        return take_body(reader, (size_t)(line_end + 1 - text), (uint64_t)size, body, length, error);
    }
    return available < HEADER_SIZE_LIMIT ? FRAME_INCOMPLETE
                                         : lose_track(reader, error, "the header is too long");
}

void frame_reader_release(struct frame_reader *reader) {
    buffer_release(&reader->received);
}

struct buffer frame_header(size_t length) {
    struct buffer header = {0};
    buffer_format(&header, LENGTH_FIELD " %zu\r\n\r\n", length);
    return header;
}
