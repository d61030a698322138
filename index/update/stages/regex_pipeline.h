/* Regex segments in the making. The stages before theirs keep only the writer busy, so they keep this going.
 */
#pragma once

#include "index/update/stages/update.h"

/* Never NULL. Until it is destroyed, no file may come or go. */
struct covering *covering_create(const struct update *update);
/* Inside a transaction: stores the segments that are ready, and starts others. Never waits. NULL does
 * nothing. */
void covering_advance(struct covering *covering);
/* Waits a short while for a segment; false once all are stored. */
bool covering_await(struct covering *covering);
/* The files in the segments that it has stored. */
size_t covering_count(const struct covering *covering);
void covering_destroy(struct covering *covering);
