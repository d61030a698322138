/* The one place where bytes become text: well-formed UTF-8, no byte-order mark, "\n" line ends, and a space
 * for any stray NUL. Lines and columns in the result are those that an editor shows. */
#pragma once

#include "index/base/buffer.h"

/* How much of a file decode_is_binary() needs to see. */
enum { DECODE_SNIFF_SIZE = 8192 };

/* By a known magic number, or a NUL that is not part of UTF-16 or UTF-32. */
bool decode_is_binary(const char *bytes, size_t length);
/* In place. UTF-16 and UTF-32 are known by their mark (UTF-16 also by its NULs). A file that is mostly
 * UTF-8 stays so, with stray bytes read as Latin-1; any other is Windows-1252, which covers Latin-1. */
void decode_text(struct buffer *text);
/* With `encoding`, which is iconv's name for it or NULL, in place of Windows-1252. */
void decode_text_from(struct buffer *text, const char *encoding);
bool decode_knows(const char *encoding);
