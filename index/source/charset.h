/* Conversion from legacy encodings, and guessing which one a text is in. */
#pragma once

#include "index/base/buffer.h"

#define SONAME_uchardet "libuchardet.so.0"

/* Whether iconv knows an encoding of this name. */
bool charset_is_known(const char *name);
/* Appends the bytes as UTF-8, with U+FFFD for each malformed unit of `unit` bytes. Returns how many there
 * were, or SIZE_MAX if the encoding is unknown. */
size_t charset_convert(const char *name, size_t unit, const char *bytes, size_t length, struct buffer *out);
/* The encoding of text that is not UTF-8, for the caller to free; NULL if it may be Western European. */
char *charset_guess(const char *bytes, size_t length);
