/* The growable byte string, and the cursor that reads its binary encodings back. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* A zeroed buffer is empty. Once `data` is set, a NUL follows the `length` bytes. */
struct buffer {
    char *data;
    size_t length, capacity;
};

/* The slow path of buffer_reserve(). */
void buffer_grow(struct buffer *buffer, size_t extra);

/* Makes room for `extra` more bytes and returns where they go. Write there, then call buffer_resize(). */
static inline char *buffer_reserve(struct buffer *buffer, size_t extra) {
    if (!buffer->data || buffer->capacity - buffer->length <= extra)
        buffer_grow(buffer, extra);
    return buffer->data + buffer->length;
}

/* Sets the length, within what is reserved. */
static inline void buffer_resize(struct buffer *buffer, size_t length) {
    buffer->length = length;
    if (buffer->data)
        buffer->data[length] = '\0';
}

static inline void buffer_append(struct buffer *buffer, const void *bytes, size_t length) {
    char *end = buffer_reserve(buffer, length);
    if (length)
        memcpy(end, bytes, length);
    buffer_resize(buffer, buffer->length + length);
}

static inline void buffer_append_byte(struct buffer *buffer, char byte) {
    buffer_append(buffer, &byte, 1);
}

/* Appends a varint: seven bits a byte, low bits first; the top bit says that more bytes follow. */
static inline void buffer_append_varint(struct buffer *buffer, uint64_t value) {
    char *end = buffer_reserve(buffer, 10);
    for (; value >= 0x80; value >>= 7)
        *end++ = (char)(value | 0x80);
    *end++ = (char)value;
    buffer_resize(buffer, (size_t)(end - buffer->data));
}

/* The contents, or "" while nothing is allocated. */
static inline const char *buffer_text(const struct buffer *buffer) {
    return buffer->data ? buffer->data : "";
}

static inline void buffer_append_text(struct buffer *buffer, const char *text) {
    buffer_append(buffer, text, strlen(text));
}

/* Appends as printf() does. */
void buffer_format(struct buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));
void buffer_format_list(struct buffer *buffer, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
/* Appends a text with one space for each run of white space, and none at the start of the buffer. */
void buffer_append_folded(struct buffer *buffer, const char *text, size_t length);
/* Replaces `removed` bytes at `offset`. `bytes` must lie outside the buffer. */
void buffer_splice(struct buffer *buffer, size_t offset, size_t removed, const char *bytes, size_t length);
/* Gives the contents (never NULL) to the caller and leaves the buffer empty. */
char *buffer_detach(struct buffer *buffer) __attribute__((returns_nonnull));
void buffer_release(struct buffer *buffer);

/* Reads bytes that may be damaged. A read past the end sets `failed` and yields zero or NULL. */
struct cursor {
    const uint8_t *at, *end;
    bool failed;
};

static inline struct cursor cursor_over(const void *bytes, size_t length) {
    const uint8_t *start = bytes ? bytes : (const void *)"";
    return (struct cursor){start, start + length, false};
}

static inline bool cursor_has_more(const struct cursor *cursor) {
    return !cursor->failed && cursor->at < cursor->end;
}

/* Reads a varint that buffer_append_varint() wrote. */
static inline uint64_t cursor_varint(struct cursor *cursor) {
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64 && cursor->at < cursor->end; shift += 7) {
        uint8_t byte = *cursor->at++;
        value |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return value;
    }
    cursor->failed = true;
    return 0;
}

/* Moves past `length` bytes and returns their start, without copying; NULL if fewer are left. */
static inline const char *cursor_bytes(struct cursor *cursor, uint64_t length) {
    if (length > (size_t)(cursor->end - cursor->at)) {
        cursor->failed = true;
        return NULL;
    }
    cursor->at += length;
    return (const char *)cursor->at - length;
}
