/* A workspace's indexing thread: waits for work, takes the write lock, and runs rounds. It retries after a
 * failure, and merges when it is idle. */
#pragma once

#include "index/update/indexer.h"

/* Starts an indexing thread, which idles until it is given work. `root`, `index_dir` and `readers` must
 * outlive the indexer; `settings` and `observer` are copied. Returns NULL if the thread cannot be started. */
struct indexer *indexer_start(struct engine *engine, const char *root, const char *index_dir,
                              struct readers *readers, const struct index_settings *settings,
                              const struct workspace_observer *observer, struct final_stage final_stage,
                              struct error *error);
/* Cancels the work under way, joins the thread and frees the indexer, which may be NULL. */
void indexer_stop(struct indexer *indexer);
