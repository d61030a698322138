/* Spelling correction, for fuzzy terms and for "did you mean" suggestions. The spellings come from the words
 * that the files really have. The caller releases each returned list. */
#pragma once

#include "index/query/corpus.h"
#include "index/query/syntax/tree.h"

/* The edit distance between two folded words. An edit changes, adds or drops a character, or swaps two
 * adjacent ones. Returns `limit` + 1 for any distance above `limit`. */
unsigned spelling_distance(const char *a, size_t a_length, const char *b, size_t b_length, unsigned limit);

/* The words within one edit of `word` if it has three characters or more, or within two if it has six or
 * more; for a compound, also those that differ so in one part. Nearest first, then the most common; never the
 * word itself. */
string_list spellings_of(const struct corpus *corpus, const char *word);

/* Up to five copies of `query`, in which the words that no file has are replaced by their likeliest
 * spellings. `root` must have been evaluated. */
string_list spelling_suggest(const struct corpus *corpus, const struct node *root, const char *query);
