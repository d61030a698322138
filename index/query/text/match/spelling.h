/* Other spellings of a word, from the words that the files really have. */
#pragma once

#include "index/query/corpus.h"
#include "index/query/syntax/tree.h"

/* How many edits turn one folded word into the other: a character changed, added or dropped, or two
 * swapped. Gives `limit` + 1 for anything above `limit`. */
unsigned spelling_distance(const char *a, size_t a_length, const char *b, size_t b_length, unsigned limit);

/* The words within one edit of `word`, or two if it has six characters or more; for a compound, also those
 * that differ so in one part. Nearest first, then the most common; never the word itself. */
string_list spellings_of(const struct corpus *corpus, const char *word);

/* Up to five copies of `query` with the words that no file has replaced by their likeliest spellings. */
string_list spelling_suggest(const struct corpus *corpus, const struct node *root, const char *query);
