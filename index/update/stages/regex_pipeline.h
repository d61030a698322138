/* Builds regex segments on spare workers while the text and merge stages occupy the indexing thread. Those
 * stages call regex_pipeline_advance() as they go. Only the indexing thread calls these functions. */
#pragma once

#include "index/update/stages/update.h"

/* Never returns NULL. No file may be added to the index or removed from it until the pipeline is
 * destroyed. */
struct regex_pipeline *regex_pipeline_create(const struct update *update);
/* Returns NULL unless so much text is uncovered that building should begin beside an earlier stage. */
struct regex_pipeline *regex_pipeline_create_for_bulk(const struct update *update);
/* Starts no more segments. */
void regex_pipeline_close(struct regex_pipeline *regex_pipeline);
/* Stores the segments that are ready, and starts building others. Call it inside a write transaction. Never
 * waits. Does nothing for a NULL pipeline. */
void regex_pipeline_advance(struct regex_pipeline *regex_pipeline);
/* Waits briefly for the oldest segment to be built. Returns false once all segments are stored. */
bool regex_pipeline_await(struct regex_pipeline *regex_pipeline);
/* How many files are in the segments that the pipeline has stored. */
size_t regex_pipeline_count(const struct regex_pipeline *regex_pipeline);
/* Abandons the segments that are not stored yet. The pipeline may be NULL. */
void regex_pipeline_destroy(struct regex_pipeline *regex_pipeline);
