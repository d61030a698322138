/* UTF-8, and the three ways to count along a line. */
#pragma once

#include "index/base/buffer.h"

enum encoding { ENCODING_UTF8, ENCODING_UTF16, ENCODING_UTF32, ENCODING_COUNT };

/* A stretch of one line, counted in each encoding's units. Lines and columns start at 0. */
struct span {
    uint32_t line;
    uint32_t start[ENCODING_COUNT], length[ENCODING_COUNT];
};

struct point {
    uint32_t line, column[ENCODING_COUNT];
};

/* The place after some text that starts at `point`. */
struct point point_advance(struct point point, const char *text, size_t length);

#define UTF8_REPLACEMENT "\xef\xbf\xbd"

/* The bytes at the start of `text` that are ASCII, and that are well-formed. */
size_t utf8_ascii_prefix(const char *text, size_t length);
size_t utf8_valid_prefix(const char *text, size_t length);
/* Appends `text` with U+FFFD in place of each malformed byte. */
void utf8_append_repaired(struct buffer *out, const char *text, size_t length);
/* Adds the size of well-formed `text` to each of `units`. */
void utf8_count(const char *text, size_t length, uint32_t units[ENCODING_COUNT]);
/* The bytes that `units` cover, at most `length`; inside a character, it rounds down. */
size_t utf8_advance(const char *text, size_t length, size_t units, enum encoding encoding);
size_t count_line_ends(const char *text, size_t length);
/* The start of a line of a NUL-terminated text; the end, if it has too few. */
const char *text_line(const char *text, size_t line);
/* The start of the character that holds `offset`. */
size_t utf8_floor(const char *text, size_t offset);

/* For encodings of spans on disk. Text that is ASCII up to the span's end costs three varints. */
void span_write(struct buffer *out, const struct span *span);
struct span span_read(struct cursor *cursor);
