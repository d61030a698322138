/* The one place where bytes become text: well-formed UTF-8, no byte-order mark, "\n" line ends, and a space
 * for any stray NUL. Lines and columns in the result are those that an editor shows. */
#pragma once

#include "index/base/buffer.h"

/* How much of a file decode_is_binary() needs to see. */
enum { DECODE_SNIFF_SIZE = 8192 };

/* Whether a file's first bytes show it to be binary: by a known magic number, or a NUL that is not part of
 * UTF-16 or UTF-32, or of a string in source code. */
bool decode_is_binary(const char *bytes, size_t length);
/* Decodes `text` in place. UTF-16 and UTF-32 are known by their byte-order mark (UTF-16 also by its NULs). A
 * file that is mostly UTF-8 stays so, with stray bytes read as Latin-1; any other is as charset_guess() says,
 * or else Windows-1252, which covers Latin-1. */
void decode_text(struct buffer *text);
/* How a decoded text differs from its bytes. The numbers are stored. */
enum transcoding { TRANSCODING_NONE, TRANSCODING_LINE_ENDS, TRANSCODING_CHARACTERS };

enum { DECODE_NAME_SIZE = 32 };

/* Like decode_text(), with `encoding` in place of a guess. `encoding` is a name that iconv knows, or NULL.
 * `used` gets the name of the encoding that the text was read in. */
enum transcoding decode_text_from(struct buffer *text, const char *encoding, char used[DECODE_NAME_SIZE]);
