/* Prepares C or C++ text for ctags: expands the macros that make declarations, and drops those that only
 * decorate one. Function bodies and initializers are left alone, and so are directives. */
#pragma once

#include "index/analyze/macros/token_stream.h"
#include "index/analyze/macros/visible_macros.h"

/* Whether the text of a language is preprocessed. */
bool preprocess_suits(const char *language);
/* Fills in `result`, which the caller releases. `used` gets the names, sorted, whose definitions in the
 * workspace's headers could change the result. */
void preprocess(const char *language, const struct buffer *text, const struct macro_sources *sources,
                struct preprocessed *result, macro_names *used);
