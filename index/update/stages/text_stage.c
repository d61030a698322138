/* The text stage: has workers invert batches of the files that lack terms, and adds each batch to the
 * full-text index as a segment. */
#include "index/engine/engine.h"
#include "index/store/text/terms.h"
#include "index/update/stages/regex_pipeline.h"

#include <assert.h>

enum {
    MAX_BATCHES = 4, /* with the workers at once; each takes up to four times its text in memory */
    /* A larger batch goes to the spare workers, so that it never holds up another workspace's edits. */
    SMALL_BATCH_BYTES = 1024 * 1024,
    POLL_MILLISECONDS = 10,
};

struct batch_job {
    struct job job;
    struct pool *pool;
    struct terms_batch batch;
};

struct stage_state {
    const struct update *update;
    size_t done, total;
    /* A ring buffer of the batches that are with the workers: `count` of them from `oldest`. */
    struct batch_job window[MAX_BATCHES];
    size_t oldest, count;
    int64_t last_file;
};

static void invert(struct job *job, const struct taggers *taggers) {
    (void)taggers;
    terms_batch_invert(&((struct batch_job *)job)->batch, &job->cancel);
}

static struct batch_job *job_at(struct stage_state *state, size_t age) {
    return &state->window[(state->oldest + age) % MAX_BATCHES];
}

static void fill_window(struct stage_state *state) {
    const struct update *update = state->update;
    while (state->count < MINIMUM((size_t)thread_core_count(), (size_t)MAX_BATCHES)) {
        struct batch_job *slot = job_at(state, state->count);
        if (!terms_batch_load(update->database, &state->last_file, &slot->batch))
            return;
        bool is_small = slot->batch.bytes <= SMALL_BATCH_BYTES;
        slot->job = (struct job){.run = invert};
        slot->pool = is_small ? update->pool : engine_spare_pool(update->engine);
        state->count++;
        /* Among the spare workers, terms go ahead of regex segments. */
        pool_submit(slot->pool, &slot->job, is_small ? URGENCY_BULK : URGENCY_INTERACTIVE);
    }
}

/* Takes the oldest batch from the workers and, with `stores`, stores as much of it as they have inverted. */
static void take_oldest(struct stage_state *state, bool stores) {
    assert(state->count);
    struct batch_job *slot = job_at(state, 0);
    pool_withdraw(slot->pool, &slot->job);
    if (stores) {
        terms_batch_store(state->update->database, &slot->batch);
        state->done += slot->batch.inverted;
    }
    terms_batch_release(&slot->batch);
    state->oldest = (state->oldest + 1) % MAX_BATCHES;
    state->count--;
}

static size_t count_inverted(struct stage_state *state) {
    size_t count = state->done;
    for (size_t i = 0; i < state->count; i++)
        count += job_at(state, i)->batch.inverted;
    return count;
}

/* Does what is ready, in one transaction. Returns whether the stage should go on. */
static bool advance(struct stage_state *state) {
    const struct update *update = state->update;
    fill_window(state);
    regex_pipeline_advance(update->regex_pipeline);
    if (!state->count)
        return false;
    struct batch_job *oldest = job_at(state, 0);
    if (pool_wait(oldest->pool, &oldest->job, clock_now() + POLL_MILLISECONDS)) {
        take_oldest(state, true);
        fill_window(state);
    }
    size_t inverted = count_inverted(state);
    /* Some work is kept before giving way, so that a stream of edits cannot starve the stage. */
    return (update->proceed(update->context, STAGE_TEXT, inverted, state->total) ||
            (!inverted && !cancel_requested(update->cancel))) &&
           state->count;
}

bool update_text(const struct update *update, struct error *error) {
    struct stage_state state = {update, .total = (size_t)terms_count_waiting(update->database)};
    int64_t began = clock_now();
    bool done = database_end(update->database, error);
    for (bool more = state.total; done && more;) {
        database_begin(update->database, DATABASE_WRITE);
        more = advance(&state);
        for (size_t i = 0; !more && i < state.count; i++)
            job_at(&state, i)->job.cancel = true;
        while (!more && state.count)
            take_oldest(&state, !cancel_requested(update->cancel));
        done = database_end(update->database, error);
    }
    while (state.count)
        take_oldest(&state, false);
    if (done && state.done < state.total)
        done = error_set(error, ERROR_CANCELLED, "cancelled");
    update_log_stage(update, "text", state.done, "files", began);
    return done;
}
