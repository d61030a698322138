#include "index/update/indexer.h"

#include <assert.h>
#include <errno.h>

/* The shortest time between two reports of progress within a stage. */
enum { REPORT_MILLISECONDS = 100 };

void indexer_lock(struct indexer *indexer) {
    pthread_mutex_lock(&indexer->mutex);
}

void indexer_unlock(struct indexer *indexer) {
    pthread_cond_signal(&indexer->work_arrived);
    pthread_mutex_unlock(&indexer->mutex);
}

void indexer_announce(struct indexer *indexer) {
    assert(indexer_is_calling_thread(indexer));
    indexer->last_report = clock_now();
    if (indexer->observer.progressed)
        indexer->observer.progressed(indexer->observer.context);
}

void indexer_report(struct indexer *indexer, enum stage stage, size_t done, size_t total) {
    assert(indexer_is_calling_thread(indexer));
    pthread_mutex_lock(&indexer->mutex);
    struct progress *progress = &indexer->progress;
    bool new_stage = progress->stage != stage;
    progress->stage = stage;
    progress->rebuilding = indexer->writer.next;
    progress->done = done;
    progress->total = total;
    progress->pending =
        stage == STAGE_SYMBOLS ? total - done : stage == STAGE_WAITING || stage == STAGE_SCANNING;
    pthread_mutex_unlock(&indexer->mutex);
    if (new_stage || clock_now() - indexer->last_report >= REPORT_MILLISECONDS)
        indexer_announce(indexer);
}

bool indexer_has_work(struct indexer *indexer) {
    assert(pthread_mutex_trylock(&indexer->mutex) == EBUSY);
    return pending_work_changes_files(&indexer->pending_work) || indexer->pending_work.optimize ||
           indexer->damaged_generation || indexer->ticket > indexer->progress.finished;
}
