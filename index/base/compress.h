/* Making stored bytes smaller: zstd for whole records, front coding for runs of similar strings. */
#pragma once

#include "index/base/buffer.h"

/* A checksummed frame. Nothing compresses to nothing. */
struct buffer compress_bytes(const struct buffer *plain);
/* Appends to `plain`; false, adding nothing, if the frame is damaged. */
bool compress_expand(struct buffer *plain, const void *bytes, size_t length);

/* Writes how many bytes `text` shares with `previous`, how many follow, and those. */
void front_code_write(struct buffer *out, const char *previous, const char *text);

/* Turns the previous string, in `text` and `*length`, into the next; returns the bytes that they share.
 * `size` is the room in `text`, with the NUL. */
static inline size_t front_code_read(struct cursor *cursor, char *text, size_t *length, size_t size) {
    uint64_t shared = cursor_varint(cursor), added = cursor_varint(cursor);
    const char *bytes = cursor_bytes(cursor, added);
    if (!bytes || shared > *length || shared + added >= size) {
        cursor->failed = true;
        shared = added = 0;
    } else {
        memcpy(text + shared, bytes, added);
    }
    *length = shared + added;
    text[*length] = '\0';
    return shared;
}
