/* The write side of a workspace's index: the write lock, the generation in use, and the one being rebuilt. A
 * writer is for one thread.
 *
 * No process owns an index. Each takes the lock for as long as it has changes to write; another that saw the
 * same changes then finds nothing left to do. So there is no leader to elect, or to lose. A process that is
 * suspended while it has the lock loses it: that process keeps its generation, and the others go on with a
 * copy. */
#pragma once

#include "index/store/db/database.h"
#include "index/store/db/index_dir.h"
#include "index/store/db/write_lock.h"

/* To initialize one, set `index_dir` and `root`, set `lock` to -1, and zero the rest. */
struct writer {
    const char *index_dir, *root;     /* borrowed */
    int lock;                         /* the open lock file, or -1 */
    struct database *live;            /* the generation in use; NULL until writer_open() */
    struct database *next;            /* the generation being rebuilt, or NULL */
    struct heartbeat *heartbeat;      /* while the lock is held */
    struct holder_watch holder_watch; /* while it is awaited */
};

/* Tries to take the write lock, without waiting for it. After LOCK_BUSY the holder sees this process as
 * waiting, until writer_unlock(). */
enum lock_outcome writer_lock(struct writer *writer, struct error *error);
/* Gives up the lock, or the wait for it, and abandons any rebuild. */
void writer_unlock(struct writer *writer);

/* The functions from here to writer_finish_rebuild() need the lock. `analyzer` is the META_ANALYZER of any
 * generation that they create. */

/* Whether another process is waiting for the lock. */
bool writer_is_awaited(const struct writer *writer);
/* Whether another process has broken the lock, so that whatever this writer has written since is lost. */
bool writer_has_lost_lock(const struct writer *writer);
/* Empties a large write-ahead log. If a reader prevents that, publishes a copy of the generation and closes
 * `live`. */
void writer_bound_log(struct writer *writer);
/* Whether `live` is open, and is still the generation in use. */
bool writer_is_current(const struct writer *writer);
/* Opens the current generation as `live`. `*created` tells that there was none, so that `live` is empty. */
bool writer_open(struct writer *writer, int64_t analyzer, bool *created, struct error *error);
/* Creates an empty generation as `next`, in place of any rebuild under way. */
bool writer_begin_rebuild(struct writer *writer, int64_t analyzer, struct error *error);
/* Publishes `next`, makes it `live`, and deletes the old generation. */
bool writer_finish_rebuild(struct writer *writer, struct error *error);

/* Unlocks if need be, and closes the databases. */
void writer_release(struct writer *writer);
