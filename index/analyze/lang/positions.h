/* Works out the lines and columns of symbols from their byte offsets. */
#pragma once

#include "index/analyze/lang/names.h"
#include "index/analyze/lang/symbols.h"
#include "index/analyze/text/source_map.h"

/* Puts symbols in order of position and completes their spans, from their offsets and their lengths in bytes.
 * Whatever those are, each span then lies within one line of `text`, and between characters. */
void symbols_place(struct symbols *symbols, const struct buffer *text);

/* Moves symbols that were placed in `generated` to their places in `original`. A name that is spelled
 * otherwise there gets the span of the word that it was made from. */
void symbols_map_back(struct symbols *symbols, const struct buffer *generated, const source_map *map,
                      const struct buffer *original);
/* Gives placed symbols the prefix that is written before them, as ctags drops the # of `#priv`. */
void symbols_restore_prefixes(struct symbols *symbols, const struct buffer *text,
                              const struct name_rule *rule);
