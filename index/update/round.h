/* One pass of the indexing thread over its orders: symbols, imports, text, the regex index, the swap of a
 * rebuild, history, and the finisher. */
#pragma once

#include "index/update/indexer.h"

/* Needs the write lock. ERROR_CANCELLED means that it gave way to newer orders, or replaced a damaged
 * index: what is left is in `carried`, for the next round. */
bool round_run(struct indexer *indexer, struct error *error);
/* Needs the write lock. Merges what is due, until an order comes. */
void round_tidy(struct indexer *indexer);
/* What META_ANALYZER is in an index that was made with these; 0 without a catalog. */
int64_t round_fingerprint(const struct catalog *catalog, const struct index_settings *settings);
