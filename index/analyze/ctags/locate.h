/* Finds the column of each symbol's name, since ctags gives only the line. */
#pragma once

#include "index/analyze/lang/symbols.h"
#include "index/analyze/lang/syntax.h"

/* Completes the span and offset of symbols that have only a line, and puts them in order of position.
 * A name that cannot be found gets the start of its line's text. Linear even on one huge line. */
void locate_symbols(struct symbols *symbols, const struct buffer *text, const struct syntax *syntax);
