#include "index/store/db/segment_files.h"
#include "index/store/symbols/segments.h"
#include "index/store/text/terms_merge.h"
#include "index/update/stages/regex_pipeline.h"

/* Hands back a stretch of free pages, if there are enough to bother. Returns whether it did. */
static bool shrink(struct database *database, bool thorough) {
    int64_t free_pages = database_ask(database, "PRAGMA freelist_count", "");
    if (free_pages <= (thorough ? 0 : database_ask(database, "PRAGMA page_count", "") / 16))
        return false;
    database_script(database, "PRAGMA incremental_vacuum(1024)");
    return database_ask(database, "PRAGMA freelist_count", "") < free_pages;
}

bool update_merge(const struct update *update, bool thorough, struct error *error) {
    struct database *database = update->database;
    /* Each step is a short transaction of its own, so that an edit never waits long. */
    for (bool more = true; more;) {
        database_begin(database, DATABASE_WRITE);
        regex_pipeline_advance(update->regex_pipeline);
        more = segments_merge(database) || terms_merge(database, thorough) || shrink(database, thorough);
        if (!database_end(database, error))
            return false;
        if (more && !update->proceed(update->context, STAGE_MERGING, 0, 0))
            return error_set(error, ERROR_CANCELLED, "cancelled");
    }
    segment_files_sweep(database);
    database_checkpoint(database, 0);
    return database_end(database, error);
}
