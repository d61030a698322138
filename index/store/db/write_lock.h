/* The write lock. */
#pragma once

#include "index/base/error.h"

enum lock_outcome { LOCK_TAKEN, LOCK_BUSY, LOCK_FAILED };

/* Creates the home if need be. Closing the descriptor gives up the lock, or the wait for it. */
int index_dir_open_lock(const char *index_dir, const char *root, struct error *error);
/* Never blocks. After LOCK_BUSY, the holder can see that someone waits. */
enum lock_outcome index_dir_lock(int descriptor, struct error *error);
bool index_dir_lock_is_awaited(int descriptor);
/* False once the lock has been broken or its folder deleted. It then counts for nothing. */
bool index_dir_lock_is_current(const char *index_dir, int descriptor);
bool index_dir_lock_holder_is_stopped(int descriptor);
/* Puts a new lock in the place of one that is busy, and returns it, taken; or -1. */
int index_dir_break_lock(const char *index_dir, int descriptor);
