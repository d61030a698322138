/* Takes over the index that an older release has left, so that it can answer while it is brought up to date.
 */
#pragma once

#include <stdbool.h>

/* If `index_dir` has no index, moves the one of an older format there and upgrades it. That is left undone
 * while any process writes to either, and after any failure: the index is then built anew. Returns whether
 * `index_dir` has an index now. */
bool index_migrate(const char *index_dir, const char *root);
