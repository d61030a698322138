/* Picks the snippets of prose that show why a document matched. */
#pragma once

#include "index/query/text/match/evaluate.h"
#include "index/query/text/snippets/text_match.h"

/* Returns the matches in a document's best `max` snippets, best first. Their texts are in `arena`; the caller
 * releases the list. A maximum of SIZE_MAX reads all of the file. Sets `*has_more` if some may be left out.
 */
match_list snippets_choose(const struct evaluation *evaluation, size_t doc_id, size_t max, bool *has_more,
                           struct arena *arena);
