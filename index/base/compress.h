/* Compression of stored bytes: zstd for whole records, front coding for runs of similar strings. Any thread
 * may call these functions. */
#pragma once

#include "index/base/buffer.h"

/* Returns one checksummed zstd frame, for the caller to release. Empty input gives an empty buffer. */
struct buffer compress_bytes(const struct buffer *plain);
/* Decompresses a frame and appends it to `plain`. Returns false, adding nothing, if the frame is damaged. */
bool compress_expand(struct buffer *plain, const void *bytes, size_t length);

/* Front-codes `text`: writes varints for how many bytes it shares with `previous` and how many follow, and
 * then the bytes that follow. */
void front_code_write(struct buffer *out, const char *previous, const char *text);

/* Reads what front_code_write() wrote: turns the previous string, in `text` and `*length`, into the next, and
 * returns how many bytes the two share. `size` is the room in `text`, with the NUL. Damage sets
 * `cursor->failed` and leaves `text` empty. */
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
