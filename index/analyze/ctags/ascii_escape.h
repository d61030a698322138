/* Several ctags parsers cut an identifier at its first non-ASCII letter. They are given a text in which
 * such letters are spelled in ASCII, and the names that they find are spelled back. */
#pragma once

#include "index/analyze/lang/symbols.h"

/* False, leaving `disguised` empty, if this text needs none. Lines stay as they are. */
bool ascii_escape_text(const char *language, const struct buffer *text, struct buffer *escaped);
void ascii_unescape_symbols(struct symbols *symbols);
