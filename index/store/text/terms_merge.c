#include "index/store/text/terms_merge.h"

#include "index/store/db/meta.h"
#include "index/store/text/fts5_format.h"

#include <assert.h>

enum { MERGE_PAGES = 256, CHURN_SHARE = 8, MAX_FULL_MERGES = 400 };

/* Runs FTS5's merge command, and returns whether it merged anything, which by FTS5's manual shows as two
 * changes or more. A negative count starts a merge of all segments; a positive one goes on with what is under
 * way, or merges a level that has grown. */
static bool merge_pages(struct database *database, int64_t count) {
    int before = sqlite3_total_changes(database->connection);
    database_run(database, FTS5_MERGE_COMMAND, "i", count);
    return sqlite3_total_changes(database->connection) - before >= 2;
}

bool terms_merge(struct database *database, bool thorough) {
    assert(database->in_write_transaction);
    int64_t churn = meta_get(database, META_CHURN_BYTES);
    if (merge_pages(database, MERGE_PAGES))
        return true;
    meta_set(database, META_UNMERGED_BYTES, 0);
    if (!thorough && churn * CHURN_SHARE <= meta_get(database, META_TERMS_BYTES))
        return false;
    meta_set(database, META_CHURN_BYTES, 0);
    bool merged = merge_pages(database, -MERGE_PAGES);
    meta_add(database, META_FULL_MERGES, merged);
    return merged;
}

bool terms_need_rebuild(struct database *database) {
    return meta_get(database, META_FULL_MERGES) >= MAX_FULL_MERGES;
}
