/* The symbols stage: has workers read and analyze the files that differ from the index, and commits their
 * text and symbols in batches. Among many files, archives and binaries wait for a second pass, the unpacking
 * stage, so that no source file waits for them. */
#include "index/store/db/meta.h"
#include "index/store/readers.h"
#include "index/store/symbols/segment_builder.h"
#include "index/update/stages/file_job.h"
#include "index/update/stages/header_pass.h"
#include "index/update/stages/regex_pipeline.h"

enum {
    WINDOW = 4096, /* how many files may be with the workers: enough to keep them busy through a commit */
    POLL_MILLISECONDS = 10,
    AWAITED_AT_ONCE = 64,
    MAX_INTERACTIVE_FILES = 256,
    /* The first commit comes soon, for early results. Later ones are rarer, since each makes a segment. */
    FIRST_COMMIT_MILLISECONDS = 100,
    LATEST_COMMIT_MILLISECONDS = 15000,
    BATCH_BYTES = 48 * 1024 * 1024,
};

struct stage_state {
    const struct update *update;
    enum stage stage;
    struct plan plan;
    VECTOR(struct difference) deferred;    /* to the unpacking stage */
    struct regex_pipeline *regex_pipeline; /* for the cores that unpacking leaves idle; or NULL */
    struct macro_table *macros;
    /* A job for each difference; NULL before it is submitted and after it has joined the batch. */
    struct file_job **running;
    size_t oldest, submitted, collected;
    VECTOR(struct file_job *) batch;
    size_t batch_symbols, batch_bytes;
    int64_t commit_interval, commit_due;
};

static void submit(struct stage_state *state, enum urgency urgency) {
    for (; state->submitted < state->plan.differences.count && state->submitted - state->collected < WINDOW;
         state->submitted++) {
        const struct difference *difference = &state->plan.differences.items[state->submitted];
        struct file_job *file_job = file_job_create(state->update, difference, state->macros);
        file_job->defers_unpacking =
            state->stage == STAGE_SYMBOLS && state->plan.differences.count > MAX_INTERACTIVE_FILES;
        state->running[state->submitted] = file_job;
        if (difference->removed) {
            file_job->change.type = CHANGE_REMOVE;
            file_job->job.done = true;
        } else {
            pool_submit(state->update->pool, &file_job->job, urgency);
        }
    }
}

static bool batch_is_full(const struct stage_state *state) {
    return state->batch_symbols >= SEGMENT_SYMBOL_TARGET || state->batch_bytes >= BATCH_BYTES;
}

/* Moves finished jobs into the batch. They join in order of path, which keeps similar names together in a
 * segment. With `overtake`, finished jobs may pass a slow one. */
static void collect(struct stage_state *state, bool overtake) {
    for (size_t i = state->oldest; i < state->submitted && !batch_is_full(state); i++) {
        struct file_job *file_job = state->running[i];
        if (file_job && file_job->job.done) {
            if (file_job->is_deferred)
                vector_push(&state->deferred, *file_job->difference);
            vector_push(&state->batch, file_job);
            state->batch_symbols += file_job->symbols;
            state->batch_bytes += file_job->bytes;
            state->running[i] = NULL;
            state->collected++;
        } else if (file_job && !overtake) {
            break;
        }
    }
    while (state->oldest < state->submitted && !state->running[state->oldest])
        state->oldest++;
}

static void empty_batch(struct stage_state *state) {
    for (size_t i = 0; i < state->batch.count; i++)
        file_job_destroy(state->batch.items[i]);
    state->batch.count = state->batch_symbols = state->batch_bytes = 0;
}

static bool commit(struct stage_state *state, struct error *error) {
    const struct update *update = state->update;
    VECTOR(const struct change *) changes = {0};
    bool replaces = false;
    for (size_t i = 0; i < state->batch.count; i++) {
        const struct change *change = &state->batch.items[i]->change;
        if (change->type == CHANGE_NONE ||
            (update->overtaken && table_get(update->overtaken, change->file.path, strlen(change->file.path))))
            continue;
        vector_push(&changes, change);
        replaces |= change->type == CHANGE_REPLACE;
    }
    if (changes.count) {
        database_begin(update->database, DATABASE_WRITE);
        for (size_t i = 0; i < state->batch.count; i++)
            file_job_remember(state->batch.items[i]);
        files_apply(update->database, changes.items, changes.count);
        if (replaces && !update->catalog)
            meta_set(update->database, META_ANALYZER, 0);
    }
    vector_release(&changes);
    empty_batch(state);
    return database_end(update->database, error);
}

static bool advance_regex(const struct stage_state *state, struct error *error) {
    if (!state->regex_pipeline)
        return true;
    database_begin(state->update->database, DATABASE_WRITE);
    regex_pipeline_advance(state->regex_pipeline);
    return database_end(state->update->database, error);
}

/* Waits for several of the oldest jobs at once: waking for each would cost a good part of a small file's
 * work. */
static void await_oldest(const struct stage_state *state) {
    for (size_t i = MINIMUM(state->oldest + AWAITED_AT_ONCE, state->submitted); i-- > state->oldest;) {
        if (state->running[i] && !state->running[i]->job.done) {
            pool_wait(state->update->pool, &state->running[i]->job, clock_now() + POLL_MILLISECONDS);
            return;
        }
    }
}

static bool run(struct stage_state *state, enum urgency urgency, struct error *error) {
    const struct update *update = state->update;
    size_t total = state->plan.differences.count, committed = 0;
    /* The workers are idle during the last commit, so one more shortly before keeps it small. */
    size_t near_end = total > MAX_INTERACTIVE_FILES ? total - total / 8 : 0;
    bool proceeding = true;
    while (proceeding && committed < total) {
        submit(state, urgency);
        await_oldest(state);
        /* The count stays short of the total until the last commit is through. */
        proceeding =
            update->proceed(update->context, state->stage, MINIMUM(state->collected, total - 1), total);
        if (!advance_regex(state, error))
            return false;
        bool due = clock_now() >= state->commit_due || (committed < near_end && state->collected >= near_end);
        collect(state, due);
        /* Do not commit after a cancellation: whoever cancelled is waiting, and a large commit takes
         * seconds. */
        if (cancel_requested(update->cancel))
            break;
        if (state->batch.count && (due || !proceeding || batch_is_full(state) || state->collected == total)) {
            if (!commit(state, error))
                return false;
            committed = state->collected;
            state->commit_interval = MINIMUM(state->commit_interval * 2, (int64_t)LATEST_COMMIT_MILLISECONDS);
            state->commit_due = clock_now() + state->commit_interval;
        }
    }
    return committed == total || error_set(error, ERROR_CANCELLED, "cancelled");
}

static void withdraw(struct stage_state *state) {
    empty_batch(state);
    for (size_t i = state->oldest; i < state->submitted; i++)
        if (state->running[i])
            state->running[i]->job.cancel = true;
    /* Withdraw the newest first, so that no worker moves on to a job that is about to be withdrawn. */
    for (size_t i = state->submitted; i-- > state->oldest;) {
        if (state->running[i]) {
            pool_withdraw(state->update->pool, &state->running[i]->job);
            file_job_destroy(state->running[i]);
        }
    }
}

/* Gets the macros that the plan's files are analyzed with. */
static bool prepare_macros(struct stage_state *state, enum urgency urgency, struct error *error) {
    const struct update *update = state->update;
    if (update->keeps_macros)
        plan_defer_removed_headers(&state->plan);
    else if (!header_pass_run(&state->plan, update, urgency, error))
        return false;
    if (!state->plan.differences.count)
        return true;
    database_begin(update->database, DATABASE_READ);
    state->macros = readers_macros(update->readers, update->database);
    return database_end(update->database, error);
}

/* Runs the jobs of the plan's differences. */
static bool run_pass(struct stage_state *state, enum urgency urgency, struct error *error) {
    state->running = memory_allocate(state->plan.differences.count, sizeof(struct file_job *));
    state->oldest = state->submitted = state->collected = 0;
    state->commit_due = clock_now() + state->commit_interval;
    bool done = run(state, urgency, error);
    withdraw(state);
    free(state->running);
    return done;
}

static bool unpack_deferred(struct stage_state *state, struct error *error) {
    const struct update *update = state->update;
    int64_t began = clock_now();
    state->stage = STAGE_UNPACKING;
    state->plan.differences.count = 0;
    for (size_t i = 0; i < state->deferred.count; i++)
        vector_push(&state->plan.differences, state->deferred.items[i]);
    state->regex_pipeline = regex_pipeline_create_for_bulk(update);
    bool done = run_pass(state, URGENCY_BULK, error);
    if (state->regex_pipeline)
        regex_pipeline_close(state->regex_pipeline);
    while (done && state->regex_pipeline && !cancel_requested(update->cancel) &&
           regex_pipeline_await(state->regex_pipeline))
        done = advance_regex(state, error);
    regex_pipeline_destroy(state->regex_pipeline);
    update_log_stage(update, "unpacking", state->collected, "files", began);
    return done;
}

bool update_symbols(const struct update *update, const string_list *scopes, enum urgency urgency,
                    struct error *error) {
    struct stage_state state = {
        .update = update, .stage = STAGE_SYMBOLS, .commit_interval = FIRST_COMMIT_MILLISECONDS};
    int64_t began = clock_now();
    bool done = plan_make(&state.plan, update, scopes, error) && prepare_macros(&state, urgency, error);
    if (done) {
        /* One edit of a header can bring thousands of files into the plan. */
        done = run_pass(&state, state.plan.differences.count > MAX_INTERACTIVE_FILES ? URGENCY_BULK : urgency,
                        error);
        update_log_stage(update, "symbols", state.collected, "files", began);
    }
    done = done && (!state.deferred.count || unpack_deferred(&state, error));
    macro_table_drop(state.macros);
    vector_release(&state.deferred);
    vector_release(&state.batch);
    plan_release(&state.plan);
    return done;
}
