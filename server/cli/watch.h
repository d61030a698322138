/* The watch command, and what other commands do about a watcher that is missing. */
#pragma once

#include "server/cli/commands.h"
#include "server/watch/host.h"

enum exit_status command_watch(const struct options *options, const struct host_paths *paths,
                               const struct settings *settings, struct error *error);

/* Call it after a query's session_sync(), which took `milliseconds`. If the tree had to be walked for want of
 * a watcher, it starts one where the settings allow that, or else suggests it. */
void watch_after_walk(const struct session *session, int64_t milliseconds);
