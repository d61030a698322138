/* The process behind `tagseek watch`. A root has at most one. */
#pragma once

#include "server/watch/host.h"

/* Watches and vouches until a signal comes, or until no command has been vouched for in `idle_seconds`; 0 is
 * for no limit. Fails if the root has such a process already. */
bool daemon_run(const struct host_paths *paths, int64_t idle_seconds, void (*warn)(const char *text),
                struct error *error);
