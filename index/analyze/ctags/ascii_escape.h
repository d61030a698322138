/* ASCII escapes for ctags, several of whose parsers cut an identifier at its first non-ASCII letter. Those
 * parsers are given a text in which such letters are spelled in ASCII, and the names that they find are
 * unescaped. */
#pragma once

#include "index/analyze/lang/symbols.h"

/* Appends the escaped text to `escaped`; line numbers stay the same. Returns false, adding nothing, if this
 * text or language needs no escapes. */
bool ascii_escape_text(const char *language, const struct buffer *text, struct buffer *escaped);
/* Restores the names and containers that ctags found in an escaped text. */
void ascii_unescape_symbols(struct symbols *symbols);
