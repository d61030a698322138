/* UTF-8 validation, and positions in text counted in each of LSP's three position encodings. */
#pragma once

#include "index/base/buffer.h"

enum encoding { ENCODING_UTF8, ENCODING_UTF16, ENCODING_UTF32, ENCODING_COUNT };

/* A range within one line, counted in each encoding's units. Lines and columns start at 0. */
struct span {
    uint32_t line;
    uint32_t start[ENCODING_COUNT], length[ENCODING_COUNT];
};

/* A position in a text, counted as in a struct span. */
struct point {
    uint32_t line, column[ENCODING_COUNT];
};

/* The position at the end of `text`, if `text` starts at `point`. */
struct point point_advance(struct point point, const char *text, size_t length);

#define UTF8_REPLACEMENT "\xef\xbf\xbd"

/* The length in bytes of the longest prefix of `text` that is ASCII. */
size_t utf8_ascii_prefix(const char *text, size_t length);
/* The length in bytes of the longest prefix of `text` that is well-formed UTF-8. */
size_t utf8_valid_prefix(const char *text, size_t length);
/* Appends `text` with U+FFFD in place of each malformed byte. */
void utf8_append_repaired(struct buffer *out, const char *text, size_t length);
/* Adds the size of well-formed `text` to each of `units`. */
void utf8_count(const char *text, size_t length, uint32_t units[ENCODING_COUNT]);
/* Converts a count of `units` from the start of `text` to bytes, at most `length`. A count that ends inside a
 * character is rounded down. */
size_t utf8_advance(const char *text, size_t length, size_t units, enum encoding encoding);
size_t count_line_ends(const char *text, size_t length);
/* The start of line number `line`, from 0, of a NUL-terminated text; the end of the text if it has too few
 * lines. */
const char *text_line(const char *text, size_t line);
/* The start of the character that holds `offset`. */
size_t utf8_floor(const char *text, size_t offset);

/* Serializes a span as varints, for span_read(). A span whose line is ASCII up to the span's end takes
 * three. */
void span_write(struct buffer *out, const struct span *span);
struct span span_read(struct cursor *cursor);
