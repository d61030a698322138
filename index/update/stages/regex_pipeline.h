/* Regex segments in the making. The stages before theirs keep only the writer busy, so they keep this going.
 */
#pragma once

#include "index/update/stages/update.h"

/* Never NULL. Until it is destroyed, no file may come or go. */
struct regex_pipeline *regex_pipeline_create(const struct update *update);
/* Inside a transaction: stores the segments that are ready, and starts others. Never waits. NULL does
 * nothing. */
void regex_pipeline_advance(struct regex_pipeline *regex_pipeline);
/* Waits a short while for a segment; false once all are stored. */
bool regex_pipeline_await(struct regex_pipeline *regex_pipeline);
/* The files in the segments that it has stored. */
size_t regex_pipeline_count(const struct regex_pipeline *regex_pipeline);
void regex_pipeline_destroy(struct regex_pipeline *regex_pipeline);
