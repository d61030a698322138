/* Seeding: starts a workspace's first index as a copy of a sibling's; see siblings.h. */
#pragma once

#include "index/update/stages/update.h"
#include "index/update/writer.h"

/* If a sibling's index can be copied, makes the copy the writer's `next`, in which the files that are the
 * same here have their own stamps. A whole scan must deal with the others before it is published. Fails only
 * if it is cancelled. */
bool seed_from_sibling(struct writer *writer, const struct update *update, int64_t analyzer,
                       struct error *error);
