/* What walks have passed over for a reason that ripgrep does not share: symbolic links, version control
 * folders, and what a setting or git's configuration excludes. The set only grows, so an entry may no longer
 * exist. Any thread may use it. */
#pragma once

#include "index/base/arena.h"
#include "index/base/strings.h"
#include "index/base/table.h"

#include <pthread.h>

struct passed_over {
    pthread_mutex_t mutex;
    struct table paths; /* root-relative; each value is its own key */
    struct arena arena;
};

void passed_over_init(struct passed_over *set);
void passed_over_release(struct passed_over *set);
void passed_over_add(struct passed_over *set, const char *path);
/* Appends the paths to `list`. Returns false if there were too many to keep. */
bool passed_over_list(struct passed_over *set, string_list *list);
