/* The write side of a workspace's index: the lock, the generation in use, and the one being rebuilt.
 *
 * No process owns an index. Each takes the lock for as long as it has changes to write; another that saw
 * the same changes then finds nothing left to do. So there is no leader to elect, or to lose. A process
 * that is suspended while it has the lock is deposed: it keeps its generation, and the others a copy. */
#pragma once

#include "index/store/db/database.h"
#include "index/store/db/index_dir.h"
#include "index/store/db/write_lock.h"

struct writer {
    const char *index_dir, *root; /* borrowed */
    int lock;                     /* the open lock file, or -1 */
    struct database *live;        /* NULL until writer_open() */
    struct database *next;        /* NULL unless a rebuild is under way */
    int64_t holder_ran_at;        /* when the process that we wait for was last seen running */
};

/* After LOCK_BUSY we count as waiting, until writer_unlock(). */
enum lock_outcome writer_lock(struct writer *writer, struct error *error);
/* Abandons any rebuild. */
void writer_unlock(struct writer *writer);

/* The rest need the lock. `analyzer` is the META_ANALYZER of a generation that they create. */

/* Whether another process is waiting for the lock. */
bool writer_is_awaited(const struct writer *writer);
/* Whether the lock has been taken from us, so that what we have written since is lost. */
bool writer_is_deposed(const struct writer *writer);
/* Empties a large write-ahead log or, if a reader prevents that, leaves it behind and closes `live`. */
void writer_bound_log(struct writer *writer);
/* Whether `live` is open, and is still the generation in use. */
bool writer_is_current(const struct writer *writer);
/* Makes `live` the current generation. `*created` tells that there was none, so it is empty. */
bool writer_open(struct writer *writer, int64_t analyzer, bool *created, struct error *error);
/* Starts `next` afresh. */
bool writer_begin_rebuild(struct writer *writer, int64_t analyzer, struct error *error);
/* Swaps `next` in, and deletes the old generation. */
bool writer_finish_rebuild(struct writer *writer, struct error *error);

void writer_release(struct writer *writer);
