/* Starts and stops a root's `tagseek watch` from another process. The paths are absolute, and the root has no
 * symbolic links. */
#pragma once

#include "index/base/error.h"

#include <stdint.h>
#include <sys/types.h>

struct daemon_launch {
    const char *index_folder, *root;
    const char *log_file; /* may be NULL */
    int64_t idle_seconds;
    bool waits; /* until the daemon listens */
};

/* Starts one in the background, in a session of its own, unless one is running. Sets `*process` to its id. */
bool daemon_start(const struct daemon_launch *launch, pid_t *process, struct error *error);
/* Ends it, even if it is suspended or of another version, and waits for that. `*found` tells whether one was
 * running. */
bool daemon_stop(const char *index_folder, const char *root, bool *found, struct error *error);
