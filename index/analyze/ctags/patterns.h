/* Languages that ctags is taught by regular expressions: ours, for those that it lacks, and the user's. */
#pragma once

#include "index/analyze/lang/symbols.h"
#include "index/base/strings.h"

/* Lines, each with tabs between its fields, of two sorts:
 *
 *   LANGUAGE  .EXTENSION
 *   LANGUAGE  KIND  GROUP  PATTERN     a POSIX extended regular expression, one of whose groups is the name
 */
extern const char builtin_patterns[];

/* Patterns know nothing of scopes or comments. This drops the symbols that are not in code, and gives the
 * rest the containers, and the kinds, that the braces around them imply. */
void patterns_refine(const char *language, const struct buffer *text, struct symbols *symbols);
