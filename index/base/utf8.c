#include "index/base/utf8.h"

#include <utf8proc.h>

static bool is_continuation(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

/* The compiler turns operations on these types into the machine's vector instructions, if it has any. */
typedef uint8_t sixteen_bytes __attribute__((vector_size(16), aligned(1)));
typedef uint64_t two_words __attribute__((vector_size(16), aligned(1)));

size_t utf8_ascii_prefix(const char *text, size_t length) {
    size_t at = 0;
    for (; length - at >= 4 * sizeof(two_words); at += 4 * sizeof(two_words)) {
        const two_words *words = (const void *)(text + at);
        two_words all = words[0] | words[1] | words[2] | words[3];
        if ((all[0] | all[1]) & 0x8080808080808080)
            break;
    }
    for (uint64_t eight; length - at >= sizeof eight; at += sizeof eight) {
        memcpy(&eight, text + at, sizeof eight);
        if (eight & 0x8080808080808080)
            break;
    }
    while (at < length && (unsigned char)text[at] < 0x80)
        at++;
    return at;
}

size_t utf8_valid_prefix(const char *text, size_t length) {
    size_t at = 0;
    while ((at += utf8_ascii_prefix(text + at, length - at)) < length) {
        utf8proc_int32_t point;
        utf8proc_ssize_t width =
            utf8proc_iterate((const uint8_t *)text + at, (utf8proc_ssize_t)(length - at), &point);
        if (width <= 0)
            break;
        at += (size_t)width;
    }
    return at;
}

void utf8_append_repaired(struct buffer *out, const char *text, size_t length) {
    for (size_t at = 0; at < length; at++) {
        size_t valid = utf8_valid_prefix(text + at, length - at);
        buffer_append(out, text + at, valid);
        at += valid;
        if (at < length)
            buffer_append_text(out, UTF8_REPLACEMENT);
    }
}

void utf8_count(const char *text, size_t length, uint32_t units[ENCODING_COUNT]) {
    uint32_t points = 0, astral = 0;
    for (size_t i = 0; i < length; i++) {
        points += !is_continuation(text[i]);
        astral += (unsigned char)text[i] >= 0xf0;
    }
    units[ENCODING_UTF8] += (uint32_t)length;
    units[ENCODING_UTF16] += points + astral;
    units[ENCODING_UTF32] += points;
}

size_t utf8_advance(const char *text, size_t length, size_t units, enum encoding encoding) {
    uint32_t counted[ENCODING_COUNT] = {0};
    size_t at = 0;
    while (at < length) {
        size_t width = 1;
        while (at + width < length && is_continuation(text[at + width]))
            width++;
        utf8_count(text + at, width, counted);
        if (counted[encoding] > units)
            break;
        at += width;
    }
    return at;
}

size_t count_line_ends(const char *text, size_t length) {
    const uint64_t ones = 0x0101010101010101;
    size_t count = 0, at = 0;
    while (length - at >= sizeof(sixteen_bytes)) {
        /* 15 rounds are few enough that the sum of all sixteen counters fits a byte. */
        sixteen_bytes counters = {0};
        for (int round = 0; round < 15 && length - at >= sizeof counters; round++, at += sizeof counters)
            counters -= (sixteen_bytes)(*(const sixteen_bytes *)(text + at) == '\n');
        count += (((two_words)counters)[0] + ((two_words)counters)[1]) * ones >> 56;
    }
    for (; at < length; at++)
        count += text[at] == '\n';
    return count;
}

size_t utf8_floor(const char *text, size_t offset) {
    while (offset && is_continuation(text[offset]))
        offset--;
    return offset;
}

void span_write(struct buffer *out, const struct span *span) {
    bool wide = span->start[ENCODING_UTF8] != span->start[ENCODING_UTF32] ||
                span->length[ENCODING_UTF8] != span->length[ENCODING_UTF32];
    buffer_append_varint(out, (uint64_t)span->line << 1 | wide);
    for (int i = 0; i < (wide ? ENCODING_COUNT : 1); i++) {
        buffer_append_varint(out, span->start[i]);
        buffer_append_varint(out, span->length[i]);
    }
}

struct span span_read(struct cursor *cursor) {
    uint64_t first = cursor_varint(cursor);
    struct span span = {.line = (uint32_t)(first >> 1)};
    for (int i = 0; i < ENCODING_COUNT; i++) {
        bool stored = i == 0 || (first & 1);
        span.start[i] = stored ? (uint32_t)cursor_varint(cursor) : span.start[0];
        span.length[i] = stored ? (uint32_t)cursor_varint(cursor) : span.length[0];
    }
    return span;
}

const char *text_line(const char *text, size_t line) {
    for (; line && *(text = strchrnul(text, '\n')); line--)
        text++;
    return text;
}

struct point point_advance(struct point point, const char *text, size_t length) {
    const char *line_end = memrchr(text, '\n', length), *line = line_end ? line_end + 1 : text;
    if (line_end)
        point = (struct point){.line = point.line + (uint32_t)count_line_ends(text, length)};
    utf8_count(line, (size_t)(text + length - line), point.column);
    return point;
}
