/* The lock that makes one process at a time the writer of an index: the file `lock` in the index dir. Other
 * processes can see that the lock is awaited, and can break it if its holder is suspended. */
#pragma once

#include "index/base/error.h"
#include "index/store/db/heartbeat.h"

#include <stdint.h>

enum lock_outcome { LOCK_TAKEN, LOCK_BUSY, LOCK_FAILED };

/* Opens the lock file without locking it, and creates the index dir if need be. Returns a descriptor, or -1
 * on failure. Closing the descriptor gives up the lock, or the wait for it. */
int write_lock_open(const char *index_dir, const char *root, struct error *error);
/* Tries to take the lock, and never blocks. After LOCK_BUSY, the holder can see that someone waits. */
enum lock_outcome write_lock_try(int descriptor, struct error *error);
/* For the holder: whether someone else waits for the lock. */
bool write_lock_is_awaited(int descriptor);
/* Whether `descriptor` is still the index dir's lock file. After the lock has been broken or its folder
 * deleted it is not, and holding it excludes nobody. */
bool write_lock_is_current(const char *index_dir, int descriptor);
/* For the holder: shows processes in other pid namespaces that it runs. Stop the heartbeat before closing the
 * descriptor. */
struct heartbeat *write_lock_start_heartbeat(int descriptor);

/* What a waiting process has seen of the lock's holder. Zero it when the wait begins. */
struct holder_watch {
    int64_t ran_at; /* the clock_now() at which the holder was last seen running */
    uint64_t record_hash;
};

/* Looks at the holder of a busy lock, and returns whether it has been suspended for so long that the lock
 * should be broken. */
bool write_lock_holder_is_suspended(int descriptor, struct holder_watch *watch);
/* Replaces a busy lock file with a new one. Returns the new file's descriptor with the lock taken, or -1. The
 * caller still closes `descriptor`. */
int write_lock_break(const char *index_dir, int descriptor);
