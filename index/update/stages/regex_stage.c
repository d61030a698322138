/* The regex stage: builds regex segments for the files that none covers. */
#include "index/store/db/segment_files.h"
#include "index/store/regex/regex_segments.h"
#include "index/update/stages/regex_pipeline.h"

#include <assert.h>

enum {
    /* Less text than this is scanned about as fast as it is looked up, so its segment can wait for a quiet
     * moment. */
    WORTHWHILE_BYTES = 256 * 1024,
    WORTHWHILE_FILES = 256,
};

/* Runs a pipeline until its `total` files are stored or the stage has to give way, and then destroys it. */
static bool drain_pipeline(const struct update *update, struct regex_pipeline *regex_pipeline, size_t total,
                           struct error *error) {
    int64_t began = clock_now();
    size_t before = regex_pipeline_count(regex_pipeline);
    bool done = true;
    while (done && regex_pipeline_await(regex_pipeline)) {
        database_begin(update->database, DATABASE_WRITE);
        regex_pipeline_advance(regex_pipeline);
        size_t count = regex_pipeline_count(regex_pipeline) - before;
        done = database_end(update->database, error);
        /* Store one segment before giving way, so that a stream of edits cannot starve the stage. */
        if (done && !update->proceed(update->context, STAGE_REGEX, count, total) && count < total &&
            (count || cancel_requested(update->cancel)))
            done = error_set(error, ERROR_CANCELLED, "cancelled");
    }
    update_log_stage(update, "regex", regex_pipeline_count(regex_pipeline), "files", began);
    regex_pipeline_destroy(regex_pipeline);
    return done;
}

void update_regex_begin(struct update *update) {
    assert(!update->regex_pipeline);
    update->regex_pipeline = regex_pipeline_create_for_bulk(update);
}

static bool remove_all(const struct update *update, struct error *error) {
    struct database *database = update->database;
    if (!regex_segments_count(database))
        return database_end(database, error);
    for (bool more = true; more;) {
        database_begin(database, DATABASE_WRITE);
        more = regex_segments_dissolve_any(database);
        if (!database_end(database, error))
            return false;
        if (more && !update->proceed(update->context, STAGE_REGEX, 0, 0))
            return error_set(error, ERROR_CANCELLED, "cancelled");
    }
    segment_files_sweep(database);
    return database_end(database, error);
}

bool update_regex(struct update *update, bool thorough, struct error *error) {
    struct database *database = update->database;
    if (!update->settings->regex_index)
        return remove_all(update, error);
    struct regex_pipeline *begun = update->regex_pipeline;
    update->regex_pipeline = NULL;
    if (begun && !drain_pipeline(update, begun, (size_t)regex_segments_uncovered(database).files, error))
        return false;
    struct uncovered uncovered = regex_segments_uncovered(database);
    if (!thorough && uncovered.bytes < WORTHWHILE_BYTES && uncovered.files < WORTHWHILE_FILES &&
        (!uncovered.files || regex_segments_count(database)))
        return database_end(database, error);
    bool done = true;
    for (bool more = true; done && more; more &= thorough) {
        database_begin(database, DATABASE_WRITE);
        regex_segments_dissolve(database);
        size_t total = (size_t)regex_segments_uncovered(database).files;
        done = database_end(database, error) &&
               drain_pipeline(update, regex_pipeline_create(update), total, error);
        more = total;
    }
    if (done)
        segment_files_sweep(database);
    return done && database_end(database, error);
}
