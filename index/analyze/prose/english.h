/* Sentences, stop words and plurals. */
#pragma once

#include "index/analyze/prose/settings.h"
#include "index/base/strings.h"
#include "index/base/table.h"

/* Moves `*at` on to the next mark that ends a sentence, and returns where that and its closing quotes end; 0
 * if there is none. */
size_t english_sentence_end(const char *text, size_t *at);
/* The keys are borrowed from the settings. */
struct table english_stop_words(const struct prose_settings *settings);
/* The other forms, singular and plural, that a folded word could have. Some may be no words. */
string_list english_other_numbers(const struct prose_settings *settings, const char *word);
