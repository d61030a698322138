/* The state that a workspace's indexing thread shares with other threads: the work that they ask for, and the
 * progress that it reports. indexer_thread.h starts and stops the thread, and round.h does the work. */
#pragma once

#include "index/engine/engine.h"
#include "index/store/analyses.h"
#include "index/update/pending_work.h"
#include "index/update/stages/update.h"
#include "index/update/writer.h"

/* The last stage of each round, run on the generation in use. It is a callback because it runs queries, which
 * this layer must not depend on. */
struct final_stage {
    bool (*run)(void *context, const struct update *update, struct error *error);
    void *context;
};

struct indexer {
    /* Set before the thread starts. Only `stopping` changes afterwards. */
    struct engine *engine;
    const char *root;
    struct readers *readers;
    struct workspace_observer observer;
    struct final_stage final_stage;
    pthread_t thread;
    atomic_bool stopping;

    /* These two have locks of their own. */
    struct passed_over passed_over;
    struct git_indexes git_indexes;

    /* Guarded by the mutex. */
    pthread_mutex_t mutex;
    pthread_cond_t work_arrived;
    struct pending_work pending_work;
    struct index_settings settings;
    bool restart; /* the settings or ignore rules have changed, so a round under way must start again */
    char *damaged_generation; /* the generation in which a query met damage, or NULL */
    uint64_t ticket;          /* the latest that workspace_ticket() gave out */
    struct progress progress;

    /* Only the indexing thread uses these. */
    struct writer writer;
    struct macro_digests macro_digests;
    bool next_is_seeded;  /* the generation being rebuilt is a copy of a sibling's */
    int use_mark;         /* see in_use_mark() */
    int64_t size_at_trim; /* of the index dir, when this thread began or last trimmed the cache */
    struct pending_work unfinished_work; /* taken from `pending_work`, and not done yet */
    bool next_is_filled;                 /* the generation being rebuilt has every file's symbols */
    int64_t analyzer;    /* our round_fingerprint(), once a generation in use has had it; else 0 */
    int64_t last_report; /* the clock_now() of the last call to the observer */
};

/* Whether the calling thread is the indexing thread, for assertions. */
static inline bool indexer_is_calling_thread(const struct indexer *indexer) {
    return pthread_equal(pthread_self(), indexer->thread);
}

/* Other threads change the guarded fields between these two calls. indexer_unlock() wakes the indexing
 * thread. */
void indexer_lock(struct indexer *indexer);
void indexer_unlock(struct indexer *indexer);

/* Whether anything calls for a round. Needs the mutex. */
bool indexer_has_work(struct indexer *indexer);
/* Publishes the progress of a stage, and tells the observer if the stage is new or a report is due. Only for
 * the indexing thread. */
void indexer_report(struct indexer *indexer, enum stage stage, size_t done, size_t total);
/* Tells the observer that the progress has changed. Only for the indexing thread, without the mutex. */
void indexer_announce(struct indexer *indexer);
