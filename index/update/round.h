/* A round: one pass of the indexing thread over its pending work. In order, it updates symbols, imports, text
 * and the regex index, swaps in a rebuilt generation, updates history, and runs the indexer's final stage. */
#pragma once

#include "index/update/indexer.h"

/* Runs one round. Only for the indexing thread, with the write lock. ERROR_CANCELLED means that the round
 * gave way to newer work, lost the lock or was stopped. Whatever it left undone is in the indexer's
 * `unfinished_work`, for the next round. */
bool round_run(struct indexer *indexer, struct error *error);
/* Does the merging and regex indexing that can wait for a quiet moment, until new work arrives. Only for the
 * indexing thread, with the write lock. */
void round_tidy(struct indexer *indexer);
/* The META_ANALYZER of an index that is made with this catalog and these settings; 0 without a catalog. */
int64_t round_fingerprint(const struct catalog *catalog, const struct index_settings *settings);
