/* The merge stage: merges symbol segments and the full-text index, and gives free pages back. */
#include "index/store/db/segment_files.h"
#include "index/store/symbols/segments.h"
#include "index/store/text/terms_merge.h"
#include "index/update/stages/regex_pipeline.h"

enum { VACUUM_STEP_PAGES = 256, FREE_SHARE = 16 };

/* Returns SQLite's free pages to the file system, in short transactions, if there are more than `tolerated`.
 */
static bool shrink(const struct update *update, int64_t tolerated, struct error *error) {
    struct database *database = update->database;
    int64_t free_pages = database_ask(database, "PRAGMA freelist_count", "");
    if (free_pages <= tolerated)
        return database_end(database, error);
    char *step = string_format("PRAGMA incremental_vacuum(%d)", VACUUM_STEP_PAGES);
    bool done = true;
    for (; done && free_pages > 0; free_pages -= VACUUM_STEP_PAGES) {
        database_begin(database, DATABASE_WRITE);
        database_script(database, step);
        done = database_end(database, error) && (update->proceed(update->context, STAGE_MERGING, 0, 0) ||
                                                 error_set(error, ERROR_CANCELLED, "cancelled"));
    }
    free(step);
    if (done)
        database_checkpoint(database, 0);
    return done;
}

bool update_shrink(const struct update *update, bool thorough, struct error *error) {
    enum { FEW_PAGES = 16 };
    int64_t pages = database_ask(update->database, "PRAGMA page_count", "");
    return shrink(update, thorough ? 0 : MAXIMUM(pages / FREE_SHARE, FEW_PAGES), error);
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
        more = segments_merge(database) || terms_merge(database, thorough);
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
