#include "index/base/buffer.h"

#include "index/base/vector.h"

#include <assert.h>
#include <stdio.h>

void buffer_grow(struct buffer *buffer, size_t extra) {
    buffer->data = vector_grow(buffer->data, &buffer->capacity, buffer->length + extra + 1, 1);
    buffer->data[buffer->length] = '\0';
}

void buffer_format(struct buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_format_list(buffer, format, arguments);
    va_end(arguments);
}

void buffer_format_list(struct buffer *buffer, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length <= 0)
        return;
    vsnprintf(buffer_reserve(buffer, (size_t)length), (size_t)length + 1, format, arguments);
    buffer->length += (size_t)length;
}

void buffer_splice(struct buffer *buffer, size_t offset, size_t removed, const char *bytes, size_t length) {
    assert(offset <= buffer->length && removed <= buffer->length - offset);
    buffer_reserve(buffer, length);
    char *at = buffer->data + offset;
    memmove(at + length, at + removed, buffer->length - offset - removed);
    if (length)
        memcpy(at, bytes, length);
    buffer_resize(buffer, buffer->length - removed + length);
}

char *buffer_detach(struct buffer *buffer) {
    char *data = memory_resize(buffer->data, buffer->length + 1, 1);
    data[buffer->length] = '\0';
    *buffer = (struct buffer){0};
    return data;
}

void buffer_release(struct buffer *buffer) {
    free(buffer->data);
    *buffer = (struct buffer){0};
}

void buffer_append_folded(struct buffer *buffer, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if ((unsigned char)text[i] > ' ')
            buffer_append_byte(buffer, text[i]);
        else if (buffer->length && buffer->data[buffer->length - 1] != ' ')
            buffer_append_byte(buffer, ' ');
    }
}
