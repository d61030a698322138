/* The rules of English that prose search uses: ends of sentences, stop words and plurals. */
#pragma once

#include "index/analyze/prose/settings.h"
#include "index/base/strings.h"
#include "index/base/table.h"

/* Moves `*at` on to the next mark that ends a sentence, and returns the offset after that mark and its
 * closing quotes; 0 if there is no such mark. */
size_t english_sentence_end(const char *text, size_t *at);
/* Returns the stop words as both the keys and the values of a table, for the caller to release. They are
 * borrowed from the settings. */
struct table english_stop_words(const struct prose_settings *settings);
/* The other forms, singular and plural, that a folded word could have, for the caller to release. Some may
 * not be real words. */
string_list english_inflections(const struct prose_settings *settings, const char *word);
