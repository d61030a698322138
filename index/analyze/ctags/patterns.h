/* Languages that are defined for ctags by regular expressions: built-in ones, for languages that ctags lacks,
 * and the user's. */
#pragma once

#include "index/analyze/lang/symbols.h"
#include "index/base/strings.h"

/* The built-in patterns. They and the user's are lines of two types, with tabs between the fields:
 *
 *   LANGUAGE  .EXTENSION
 *   LANGUAGE  KIND  GROUP  PATTERN
 *
 * PATTERN is a POSIX extended regular expression, and its group number GROUP is the symbol's name. */
extern const char builtin_patterns[];

/* Patterns know nothing of scopes or comments. This drops the symbols that are not in code, and gives the
 * rest the containers, and the kinds, that the braces around them imply. */
void patterns_refine(const char *language, const struct buffer *text, struct symbols *symbols);
