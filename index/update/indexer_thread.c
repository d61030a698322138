#include "index/update/indexer_thread.h"

#include "index/base/os/file.h"
#include "index/store/cache/in_use.h"
#include "index/store/cache/stand_in.h"
#include "index/store/cache/trim.h"
#include "index/store/readers.h"
#include "index/update/round.h"

#include <assert.h>
#include <errno.h>
#include <poll.h>
#include <unistd.h>

enum {
    LOCK_RETRY_MILLISECONDS = 10,
    /* How long the thread must be idle before merging starts. */
    IDLE_MILLISECONDS = 1000,
    /* After a failed round the pause before a retry doubles, up to MAX_RETRY_MILLISECONDS. It also lasts at
     * least RETRY_RATIO times as long as the round did. */
    MAX_RETRY_MILLISECONDS = 60000,
    RETRY_RATIO = 5,
    /* The cache is trimmed when an index has grown by this fraction of the cache's bound. */
    GROWTH_DIVISOR = 256,
};

/* Waits for work until `deadline`, a clock_now() value or 0 for no limit. Returns whether there is work. */
static bool await_work(struct indexer *indexer, int64_t deadline) {
    pthread_mutex_lock(&indexer->mutex);
    while (!indexer->stopping && !indexer_has_work(indexer)) {
        if (!deadline)
            pthread_cond_wait(&indexer->work_arrived, &indexer->mutex);
        else if (!condition_wait_until(&indexer->work_arrived, &indexer->mutex, deadline))
            break;
    }
    bool found = indexer_has_work(indexer);
    /* Set the stage under the same lock, so that no thread sees an idle indexer whose work is taken but not
     * done. */
    if (found && indexer->progress.stage == STAGE_IDLE) {
        indexer->progress.stage = STAGE_SCANNING;
        indexer->progress.pending = 1;
    }
    pthread_mutex_unlock(&indexer->mutex);
    return found;
}

static void pause_for(int milliseconds) {
    poll(NULL, 0, milliseconds);
}

static bool await_lock(struct indexer *indexer, struct error *error) {
    enum lock_outcome outcome;
    while ((outcome = writer_lock(&indexer->writer, error)) == LOCK_BUSY) {
        if (indexer->stopping)
            return error_set(error, ERROR_CANCELLED, "cancelled");
        indexer_report(indexer, STAGE_WAITING, 0, 0);
        pause_for(LOCK_RETRY_MILLISECONDS);
    }
    return outcome == LOCK_TAKEN;
}

static void mark_in_use(struct indexer *indexer) {
    in_use_mark(engine_index_folder(indexer->engine), indexer->root, &indexer->use_mark);
    cache_note_use(indexer->writer.index_dir);
}

/* Trimming measures every index, so it is done only when this one is new or has grown, and once an hour. */
static void trim_cache(struct indexer *indexer) {
    const char *index_folder = engine_index_folder(indexer->engine);
    pthread_mutex_lock(&indexer->mutex);
    int64_t max_size = indexer->settings.cache_size;
    pthread_mutex_unlock(&indexer->mutex);
    int64_t size = folder_size(indexer->writer.index_dir);
    if (indexer->size_at_trim && size - indexer->size_at_trim <= max_size / GROWTH_DIVISOR &&
        !cache_trim_is_due(index_folder, max_size))
        return;
    indexer->size_at_trim = size;
    cache_trim(index_folder, max_size);
}

static void report_failure(struct indexer *indexer, const struct error *error) {
    if (error->is_out_of_space)
        stand_in_note_full(engine_index_folder(indexer->engine));
    if (!error->is_out_of_space || !indexer->observer.reports_full_disk)
        engine_notice(indexer->engine, SEVERITY_ERROR, error->message);
}

/* Runs rounds until one succeeds or fails, rather than being cancelled, and then publishes the outcome. */
static void do_pending_work(struct indexer *indexer) {
    struct error error;
    uint64_t ticket;
    bool done;
    do {
        pthread_mutex_lock(&indexer->mutex);
        ticket = indexer->ticket;
        pthread_mutex_unlock(&indexer->mutex);
        done = await_lock(indexer, &error) && round_run(indexer, &error);
    } while (!done && error.code == ERROR_CANCELLED && !indexer->stopping);
    bool awaited = writer_is_awaited(&indexer->writer);
    writer_unlock(&indexer->writer);
    if (indexer->stopping)
        return;
    mark_in_use(indexer);
    if (done)
        trim_cache(indexer);
    else if (!indexer->progress.failure.code)
        report_failure(indexer, &error);

    pthread_mutex_lock(&indexer->mutex);
    if (!done) {
        /* Set the pending work aside, or the thread would retry at once and spin. The whole scan of the next
         * retry, or of the next request, makes up for it. */
        pending_work_absorb(&indexer->unfinished_work, &indexer->pending_work);
        indexer->unfinished_work.scan_all = true;
        string_replace(&indexer->damaged_generation, NULL);
    }
    indexer->progress = (struct progress){.finished = ticket,
                                          .failure = done ? (struct error){0} : error,
                                          .ctags_missing = indexer->progress.ctags_missing,
                                          .has_other_analysis = indexer->progress.has_other_analysis,
                                          .reconciled = indexer->progress.reconciled};
    pthread_mutex_unlock(&indexer->mutex);
    indexer_announce(indexer);
    /* Give a process that waits for the write lock its turn, however much work is pending here. */
    if (awaited)
        pause_for(LOCK_RETRY_MILLISECONDS + 2);
}

static void do_idle_work(struct indexer *indexer) {
    struct error error;
    /* If another process is writing, it will do the merging. */
    if (writer_lock(&indexer->writer, &error) == LOCK_TAKEN)
        round_tidy(indexer);
    writer_unlock(&indexer->writer);
    readers_trim(indexer->readers);
    memory_trim();
}

static void *run(void *argument) {
    struct indexer *indexer = argument;
    thread_set_priority(PRIORITY_LOW);
    for (int64_t due = 0, pause = IDLE_MILLISECONDS / 2; !indexer->stopping;) {
        if (await_work(indexer, due) || (indexer->progress.failure.code && !indexer->stopping)) {
            int64_t began = clock_now();
            do_pending_work(indexer);
            bool failed = indexer->progress.failure.code;
            pause = failed ? MINIMUM(pause * 2, (int64_t)MAX_RETRY_MILLISECONDS) : IDLE_MILLISECONDS / 2;
            due = clock_now() +
                  (failed ? MAXIMUM(pause, (clock_now() - began) * RETRY_RATIO) : IDLE_MILLISECONDS);
        } else if (!indexer->stopping) {
            do_idle_work(indexer);
            due = 0;
        }
    }
    return NULL;
}

static void destroy(struct indexer *indexer) {
    writer_release(&indexer->writer);
    cache_note_use(indexer->writer.index_dir);
    if (indexer->use_mark >= 0)
        close(indexer->use_mark);
    pending_work_release(&indexer->pending_work);
    pending_work_release(&indexer->unfinished_work);
    git_indexes_release(&indexer->git_indexes);
    passed_over_release(&indexer->passed_over);
    macro_digests_release(&indexer->macro_digests);
    free(indexer->damaged_generation);
    index_settings_release(&indexer->settings);
    pthread_cond_destroy(&indexer->work_arrived);
    pthread_mutex_destroy(&indexer->mutex);
    free(indexer);
}

struct indexer *indexer_start(struct engine *engine, const char *root, const char *index_dir,
                              struct readers *readers, const struct index_settings *settings,
                              const struct workspace_observer *observer, struct final_stage final_stage,
                              struct error *error) {
    struct indexer *indexer = memory_allocate(1, sizeof *indexer);
    indexer->engine = engine;
    indexer->root = root;
    indexer->readers = readers;
    indexer->observer = *observer;
    indexer->final_stage = final_stage;
    indexer->settings = index_settings_copy(settings);
    indexer->writer = (struct writer){.index_dir = index_dir, .root = root, .lock = -1};
    indexer->use_mark = -1;
    mark_in_use(indexer);
    indexer->size_at_trim = folder_size(index_dir);
    pthread_mutex_init(&indexer->mutex, NULL);
    git_indexes_init(&indexer->git_indexes);
    passed_over_init(&indexer->passed_over);
    condition_init(&indexer->work_arrived);
    /* The mutex keeps the new thread from reading `thread` before it is set. */
    pthread_mutex_lock(&indexer->mutex);
    int failure = pthread_create(&indexer->thread, NULL, run, indexer);
    pthread_mutex_unlock(&indexer->mutex);
    errno = failure;
    if (!errno)
        return indexer;
    error_format_system(error, "start", "a thread");
    destroy(indexer);
    return NULL;
}

void indexer_stop(struct indexer *indexer) {
    if (!indexer)
        return;
    assert(!indexer_is_calling_thread(indexer));
    indexer_lock(indexer);
    indexer->stopping = true;
    indexer_unlock(indexer);
    pthread_join(indexer->thread, NULL);
    destroy(indexer);
}
