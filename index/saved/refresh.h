/* The writer's side of prepared results. */
#pragma once

#include "index/update/stages/update.h"

/* The last step of a round, on the indexing thread; the context is the workspace. Prepares the saved and the
 * recurring queries, sweeps out the rest, tests the files that have changed, and keeps the history. */
bool refresh_prepared(void *context, const struct update *update, struct error *error);
