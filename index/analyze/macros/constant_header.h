/* Tags a header of constants: nothing but comments and directives, whose macros each take one line and no
 * parameters. Generated register headers are like this, and can be most of a tree's symbols. Reading them
 * here takes a fraction of the time of ctags, and gives the same symbols. */
#pragma once

#include "index/analyze/lang/symbols.h"

/* Fills in the empty `symbols`. Returns false, leaving them empty, if the text is no header of constants, or
 * has more than `limit`. */
bool constant_header_tag(const struct buffer *text, size_t limit, struct symbols *symbols);
