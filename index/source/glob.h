/* Matches paths against glob patterns, as gitignore does. */
#pragma once

#include <stdbool.h>

enum glob_case { GLOB_SAME_CASE, GLOB_ANY_CASE };

/* Matches a whole relative path. `*`, `?` and `[…]` stay within one name; a name that is exactly `**`
 * stands for any number of names (at the end, at least one). */
bool glob_match(const char *pattern, const char *path, enum glob_case letter_case);
/* The match of a path: filter, which ignores case. Plain text is looked for anywhere in the path. A glob may
 * start at any folder and name one. A leading "/" or "./" ties either to the root. */
bool glob_match_anywhere(const char *pattern, const char *path);
