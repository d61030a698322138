/* The state of one or more workspaces, as `tagseek status --json` and tagseek/status give it. */
#pragma once

#include "index/tagseek.h"

#include <jansson.h>

/* The sum over the workspaces added so far. Start from zero. */
struct status {
    bool indexing, missing;
    struct error failure;
    int64_t files, symbols, pending, skipped_count;
    json_t *skipped, *folders;
    const char *watcher; /* NULL for none */
};

/* Blocks. `uri` is that of the workspace's root. */
bool status_add(struct status *status, struct workspace *workspace, const char *uri, struct error *error);
const char *status_state(const struct status *status);
json_t *status_to_json(const struct status *status);
void status_release(struct status *status);
