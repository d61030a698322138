/* A workspace's indexing thread: takes orders from any thread, and carries them out in rounds. */
#pragma once

#include "index/engine/engine.h"
#include "index/update/pending_work.h"
#include "index/update/stages/update.h"
#include "index/update/writer.h"

/* What ends each round, on the generation in use. It has to run queries, which this folder knows nothing of.
 */
struct finisher {
    bool (*finish)(void *context, const struct update *update, struct error *error);
    void *context;
};

struct indexer {
    /* Constant. */
    struct engine *engine;
    const char *root;
    struct readers *readers;
    struct workspace_observer observer;
    struct finisher finisher;
    pthread_t thread;
    atomic_bool stopping;

    /* Guarded by the mutex. */
    pthread_mutex_t mutex;
    pthread_cond_t ordered;
    struct pending_work pending_work;
    struct index_settings settings;
    bool restart;  /* what a scan under way goes by has changed */
    char *suspect; /* the generation in which a query met damage, or NULL */
    uint64_t ticket;
    struct progress progress;

    /* The thread's own. */
    struct writer writer;
    struct pending_work carried; /* taken up, and still to be done */
    bool next_is_filled;         /* the rebuild has every file's symbols */
    int64_t analyzer;            /* our fingerprint, once an index in use has had it */
    int64_t last_report;
};

/* `root`, `home` and `readers` must outlive it. */
struct indexer *indexer_start(struct engine *engine, const char *root, const char *index_dir,
                              struct readers *readers, const struct index_settings *settings,
                              const struct workspace_observer *observer, struct finisher finisher,
                              struct error *error);
void indexer_stop(struct indexer *indexer);

/* Other threads change what the mutex guards between these two; the second wakes the thread. */
void indexer_lock(struct indexer *indexer);
void indexer_unlock(struct indexer *indexer);

/* Needs the mutex. */
bool indexer_has_work(const struct indexer *indexer);
/* For the thread itself: publishes its progress. */
void indexer_report(struct indexer *indexer, enum stage stage, size_t done, size_t total);
