/* The text stage: has workers tokenize the files that lack terms, and adds the terms to the full-text
 * index. */
#include "index/store/text/terms.h"
#include "index/update/stages/regex_pipeline.h"

#include <assert.h>

enum {
    WINDOW = 256,
    WINDOW_BYTES = 8 * 1024 * 1024, /* of text; its tokens take about three times that */
    SLICE_BYTES = 48 * 1024 * 1024,
    /* A slice works this long before it gives way, so that a stream of edits cannot starve the stage. */
    SHORTEST_SLICE_MILLISECONDS = 50,
    POLL_MILLISECONDS = 10,
};

struct tokenize_job {
    struct job job;
    struct terms_task task;
};

struct stage_state {
    const struct update *update;
    size_t done, total;
    /* A ring buffer of the files that are with the workers: `count` of them from `oldest`. */
    struct tokenize_job window[WINDOW];
    size_t oldest, count;
    int64_t window_bytes, last_file;
    struct word_counts words;
};

static void tokenize(struct job *job, const struct taggers *taggers) {
    (void)taggers;
    terms_task_prepare(&((struct tokenize_job *)job)->task);
}

static void fill_window(struct stage_state *state) {
    while (state->count < WINDOW && (state->window_bytes < WINDOW_BYTES || state->count < 2)) {
        struct tokenize_job *slot = &state->window[(state->oldest + state->count) % WINDOW];
        if (!terms_task_load(state->update->database, state->last_file, &slot->task))
            return;
        slot->job = (struct job){.run = tokenize};
        state->last_file = slot->task.file;
        state->window_bytes += slot->task.size;
        state->count++;
        pool_submit(state->update->pool, &slot->job, URGENCY_BULK);
    }
}

static void drop_oldest(struct stage_state *state) {
    assert(state->count);
    struct tokenize_job *slot = &state->window[state->oldest];
    pool_withdraw(state->update->pool, &slot->job);
    state->window_bytes -= slot->task.size;
    terms_task_release(&slot->task);
    state->oldest = (state->oldest + 1) % WINDOW;
    state->count--;
}

/* Writes one transaction's worth of terms. Returns whether the stage should go on. */
static bool write_slice(struct stage_state *state) {
    const struct update *update = state->update;
    int64_t bytes = 0, may_yield = clock_now() + SHORTEST_SLICE_MILLISECONDS;
    for (fill_window(state); state->count && bytes < SLICE_BYTES && !database_failed(update->database);
         fill_window(state)) {
        struct tokenize_job *oldest = &state->window[state->oldest];
        if (pool_wait(update->pool, &oldest->job, clock_now() + POLL_MILLISECONDS)) {
            terms_task_apply(update->database, &oldest->task, &state->words);
            bytes += oldest->task.size;
            state->done++;
            drop_oldest(state);
        }
        regex_pipeline_advance(update->regex_pipeline);
        bool proceeding = update->proceed(update->context, STAGE_TEXT, state->done, state->total);
        if (!proceeding && ((bytes && clock_now() >= may_yield) || cancel_requested(update->cancel)))
            return false;
    }
    return state->count;
}

bool update_text(const struct update *update, struct error *error) {
    struct stage_state *state = memory_allocate(1, sizeof *state);
    int64_t began = clock_now();
    state->update = update;
    state->total = (size_t)terms_count_waiting(update->database);
    bool done = database_end(update->database, error);
    for (bool more = state->total; done && more;) {
        database_begin(update->database, DATABASE_WRITE);
        more = write_slice(state);
        vocabulary_update(update->database, &state->words);
        word_counts_release(&state->words);
        done = database_end(update->database, error);
    }
    if (done && state->done < state->total)
        done = error_set(error, ERROR_CANCELLED, "cancelled");
    while (state->count)
        drop_oldest(state);
    update_log_stage(update, "text", state->done, "files", began);
    free(state);
    return done;
}
