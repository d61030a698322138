/* Finds the extent of a definition: the range of its whole text. ctags gives the end for few languages, and
 * never the start, so the extent is worked out from brackets or indentation. */
#pragma once

#include "index/nav/code/code.h"

/* A range of bytes, which always holds the definition's name. */
struct extent {
    size_t start, end;
};

/* `symbol` must point into the code's own list of symbols. */
struct extent extent_of(const struct code *code, const struct symbol *symbol);

typedef VECTOR(const struct symbol *) symbol_list;

/* The functions, types and modules that hold `offset`, innermost first. The caller releases the list. */
symbol_list extents_around(const struct code *code, size_t offset);
