/* Turns the symbols of preprocessed text into those of the file. */
#pragma once

#include "index/analyze/lang/symbols.h"
#include "index/analyze/macros/token_stream.h"

/* Moves each symbol to the word in `original` that it was made from, and removes the helpers and repeats that
 * macros declare for their own use. */
void expanded_symbols_map_back(struct symbols *symbols, const struct preprocessed *preprocessed,
                               const struct buffer *original);
