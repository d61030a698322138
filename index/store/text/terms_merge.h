/* Merges the FTS5 segments of the terms table in short steps, since FTS5's automatic merging is off. */
#pragma once

#include "index/store/db/database.h"

/* Does a short step of merging, and returns whether more is due. Deleted postings are purged once they are a
 * fair share of the index, or at once with `thorough`. Needs a write transaction. */
bool terms_merge(struct database *database, bool thorough);

/* Whether the index is due for a rebuild. In SQLite 3.40 each full merge leaves FTS5 with more levels, and
 * at 2000 of them it takes its own index for corrupt. */
bool terms_need_rebuild(struct database *database);
