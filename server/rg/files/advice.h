/* What the index of the workspace around a folder says about a search of that folder. A watcher answers at
 * once. Without one, a thread asks the index itself while the search goes on, if the folder turns out to be
 * large. */
#pragma once

#include "index/source/prefilter.h"
#include "server/rg/files/filter.h"
#include "server/rg/match/pattern.h"

struct advice {
    char *root; /* of the workspace; NULL if there is no index to ask */
    atomic_bool is_ready;
    struct prefilter_answer answer; /* valid once `is_ready` */
    /* Private. */
    char *index_folder;
    struct prefilter_question question;
    struct buffer bytes;
    atomic_size_t files_seen, files_ruled_out;
    atomic_bool cancel, has_thread, is_thread_done;
    pthread_t thread;
};

/* Asks the watcher, if there is one, for the given form of answer. `folder` is absolute, without links. With
 * a NULL pattern the index is not used. */
struct advice *advice_create(const struct pattern *pattern, const char *folder, enum prefilter_form form);
/* Whether a file need not be read. Any thread may ask. */
bool advice_rules_out(struct advice *advice, struct entry_paths file);
/* Returns false, and frees nothing, if the thread is still at work: the process should then end with _exit().
 */
bool advice_destroy(struct advice *advice);
