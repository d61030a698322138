/* Inverts the tokens of a batch of files into postings, in memory, on any one thread. */
#pragma once

#include "index/analyze/tokens.h"
#include "index/store/text/leaves.h"
#include "index/store/text/vocabulary.h"

struct inverter;

/* The inverter counts the files of each word in `words`, which must outlive it. */
struct inverter *inverter_create(struct word_counts *words);
/* Adds a file's tokens or, with `deletes`, marks for FTS5 to delete them by. Files come in ascending order of
 * id. The streams may be reallocated. */
void inverter_add(struct inverter *inverter, int64_t file, struct tokens *tokens, bool deletes);
/* Writes all postings to `leaves`, finishes those, and frees the inverter. */
void inverter_finish(struct inverter *inverter, struct leaves *leaves);
