/* The merge stage: merges symbol segments and the full-text index, and gives free pages back. */
#include "index/store/db/segment_files.h"
#include "index/store/symbols/segments.h"
#include "index/store/text/terms_merge.h"
#include "index/update/stages/regex_pipeline.h"

/* Returns some of SQLite's free pages to the file system, if there are enough to bother. Returns whether it
 * did. */
static bool shrink(struct database *database, bool thorough) {
    int64_t free_pages = database_ask(database, "PRAGMA freelist_count", "");
    if (free_pages <= (thorough ? 0 : database_ask(database, "PRAGMA page_count", "") / 16))
        return false;
    database_script(database, "PRAGMA incremental_vacuum(1024)");
    return database_ask(database, "PRAGMA freelist_count", "") < free_pages;
}

bool update_merge(const struct update *update, bool thorough, struct error *error) {
    struct database *database = update->database;
    int64_t began = clock_now();
    size_t steps = 0;
    bool done = true;
    /* Each step is a short transaction of its own, so that an edit never waits long. */
    for (bool more = true; done && more;) {
        database_begin(database, DATABASE_WRITE);
        regex_pipeline_advance(update->regex_pipeline);
        more = segments_merge(database) || terms_merge(database, thorough) || shrink(database, thorough);
        steps += more;
        done = database_end(database, error) &&
               (!more || update->proceed(update->context, STAGE_MERGING, 0, 0) ||
                error_set(error, ERROR_CANCELLED, "cancelled"));
    }
    update_log_stage(update, "merge", steps, "steps", began);
    if (!done)
        return false;
    segment_files_sweep(database);
    database_checkpoint(database, 0);
    return database_end(database, error);
}
