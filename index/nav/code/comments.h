/* Extracts the documentation comment of a definition, for hovers. */
#pragma once

#include "index/nav/code/code.h"

/* Appends the comment of the definition whose signature is `head`, without its markers: a docstring after the
 * signature, or else the comment straight above it, or else one at the end of its line. */
void comments_append(struct buffer *out, const struct code *code, struct run head);
/* Appends lines, less the indentation that those after the first have in common, up to `max_indent`. */
void comments_append_dedented(struct buffer *out, const char *text, size_t length, size_t max_indent);
