/* Which files git tracks, from its index files. Git's ignore rules do not apply to those. An index is read
 * when it is first asked about. Any thread may use a set. */
#pragma once

#include "index/base/strings.h"

#include <pthread.h>

struct git_indexes {
    pthread_mutex_t mutex;
    VECTOR(struct git_index *) list;
};

void git_indexes_init(struct git_indexes *set);
void git_indexes_release(struct git_indexes *set);

/* Whether the work tree at `top` tracks the file at `path`, which is relative to it, or a file below that
 * folder. Sets `*index_path`, which lives as long as the set, to the index file or NULL. */
bool git_indexes_track(struct git_indexes *set, const char *top, const char *path, bool is_folder,
                       const char **index_path);
/* Reads the indexes that have changed again. Returns the absolute paths that have come or gone. */
string_list git_indexes_refresh(struct git_indexes *set);
