/* Breaks long lines for ctags, whose time for each tag grows with the length of the tag's line. */
#pragma once

#include "index/analyze/text/source_map.h"
#include "index/base/buffer.h"

/* Appends `text` to `broken` with newlines added where they do not change its meaning, and fills in `map`.
 * Returns false, adding nothing, if the text has no long line or the language has no such places. */
bool long_lines_break(const char *language, const struct buffer *text, struct buffer *broken,
                      source_map *map);
