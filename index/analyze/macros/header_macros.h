/* The macros that a header offers to other files, as text with one definition on each line. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/vector.h"

typedef VECTOR(uint32_t) macro_names; /* macro_name_hash() values */

/* Whether the file at `path` is a header of C or C++, by its extension. */
bool header_macros_are_in(const char *path);
/* Returns the definitions in a header's text, for the caller to release. It leaves out include guards,
 * what the header takes back with #undef, and what cannot be part of a declaration. */
struct buffer header_macros_extract(const struct buffer *text);
/* Appends the names that two results of header_macros_extract() define differently. */
void header_macros_compare(const struct buffer *before, const struct buffer *after, macro_names *changed);
void macro_names_sort(macro_names *names);
