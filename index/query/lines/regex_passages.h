/* Finds the passages of a line search that has a regex, by a scan. */
#pragma once

#include "index/query/lines/term_postings.h"

/* Returns the best passages, best first, for the caller to release. Their places are byte offsets. `postings`
 * limits the scan to its files, and is NULL for a query without terms. With `is_common`, the regex is
 * expected to match in most files, so only the first few are scanned. */
passage_list regex_passages_find(struct line_context *context, const struct regex *regex,
                                 const struct term_postings *postings, bool is_common);
