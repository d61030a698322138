/* How far a definition reaches. ctags tells that for few languages, and never where it begins, so it is
 * worked out from brackets or indentation. */
#pragma once

#include "index/nav/code/code.h"

/* In bytes. It always holds the name. */
struct extent {
    size_t start, end;
};

/* `symbol` is one of the code's own. */
struct extent extent_of(const struct code *code, const struct symbol *symbol);

typedef VECTOR(const struct symbol *) symbol_list;

/* The functions, types and modules that hold `offset`, innermost first. The caller releases the list. */
symbol_list extents_around(const struct code *code, size_t offset);
