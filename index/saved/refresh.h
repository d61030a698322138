/* The write side of prepared results: keeps the stored matches of saved and recurring queries current. */
#pragma once

#include "index/update/stages/update.h"

/* The final stage of a round, on the indexing thread; `context` is the workspace. Prepares the saved and the
 * recurring queries, drops other prepared queries, tests the files that have changed, and records the history
 * of the saved searches. */
bool refresh_prepared(void *context, const struct update *update, struct error *error);
