#include "index/store/regex_segments.h"
#include "index/store/segment_files.h"
#include "index/update/update.h"

enum {
    /* Less than this is scanned about as fast as it is looked up, and can wait for a quiet moment. */
    WORTHWHILE_BYTES = 256 * 1024,
    WORTHWHILE_FILES = 256,
    /* Each takes some ten times its text in memory. */
    MOST_BUILDING = 8,
    POLL_MILLISECONDS = 10,
};

struct building {
    struct job job;
    struct regex_task task;
};

struct stage_state {
    const struct update *update;
    size_t done, total;
    /* A ring, oldest first. */
    struct building window[MOST_BUILDING];
    size_t oldest, count;
    int64_t last_file;
};

static void build(struct job *job, struct ctags *ctags) {
    (void)ctags;
    regex_task_build(&((struct building *)job)->task);
}

static void fill_window(struct stage_state *state) {
    size_t width = thread_core_count() + 1;
    while (state->count < MINIMUM(width, (size_t)MOST_BUILDING)) {
        struct building *slot = &state->window[(state->oldest + state->count) % MOST_BUILDING];
        if (!regex_task_load(state->update->database, &state->last_file, &slot->task))
            return;
        slot->job = (struct job){.run = build};
        state->count++;
        pool_submit(state->update->pool, &slot->job, URGENCY_BULK);
    }
}

static void drop_oldest(struct stage_state *state) {
    pool_withdraw(state->update->pool, &state->window[state->oldest].job);
    regex_task_release(&state->window[state->oldest].task);
    state->oldest = (state->oldest + 1) % MOST_BUILDING;
    state->count--;
}

static bool cover(struct stage_state *state, struct error *error) {
    const struct update *update = state->update;
    for (fill_window(state); state->count; fill_window(state)) {
        struct building *oldest = &state->window[state->oldest];
        if (pool_wait(update->pool, &oldest->job, clock_now() + POLL_MILLISECONDS)) {
            database_begin(update->database, DATABASE_WRITE);
            regex_task_apply(update->database, &oldest->task);
            if (!database_end(update->database, error))
                return false;
            state->done += oldest->task.files.count;
            drop_oldest(state);
        }
        /* It makes one segment before it gives way, so that a stream of edits cannot starve it. */
        bool proceeding = update->proceed(update->context, STAGE_REGEX, state->done, state->total);
        if (!proceeding && state->done < state->total && (state->done || cancel_requested(update->cancel)))
            return error_set(error, ERROR_CANCELLED, "cancelled");
    }
    return database_end(update->database, error);
}

static bool remove_all(struct database *database, struct error *error) {
    if (regex_segments_count(database)) {
        database_begin(database, DATABASE_WRITE);
        regex_segments_remove_all(database);
        if (!database_end(database, error))
            return false;
        segment_files_sweep(database);
    }
    return database_end(database, error);
}

bool update_regex(const struct update *update, bool thorough, struct error *error) {
    struct database *database = update->database;
    if (!update->settings->regex_index)
        return remove_all(database, error);
    struct uncovered uncovered = regex_segments_uncovered(database);
    if (!thorough && uncovered.bytes < WORTHWHILE_BYTES && uncovered.files < WORTHWHILE_FILES &&
        (!uncovered.files || regex_segments_count(database)))
        return database_end(database, error);
    bool done = true;
    for (bool more = true; done && more; more &= thorough) {
        database_begin(database, DATABASE_WRITE);
        regex_segments_dissolve(database);
        struct stage_state state = {.update = update,
                                    .total = (size_t)regex_segments_uncovered(database).files};
        done = database_end(database, error) && cover(&state, error);
        more = state.total;
        while (state.count)
            drop_oldest(&state);
    }
    if (done)
        segment_files_sweep(database);
    return done && database_end(database, error);
}
