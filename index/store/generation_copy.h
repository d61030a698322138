/* Copies a generation of another workspace's index, which may be in use, without taking its lock. */
#pragma once

#include "index/store/db/database.h"

/* Fills the empty folder `generation` from one snapshot of `source`, which is outside a transaction. The
 * database is copied, and each of its pages is checked on the way. The immutable files are shared where the
 * file system can do that, and are not checked: one may be missing, if the source's writer has just deleted
 * it. */
bool generation_copy(struct database *source, const char *generation, const atomic_bool *cancel,
                     struct error *error);
