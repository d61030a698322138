/* Shows one folder's indexing as work-done progress: its first scan, and later any that is large. */
#pragma once

#include "server/lsp/server.h"

/* A zeroed reporter shows nothing yet. For the loop thread. */
struct reporter {
    enum { REPORTER_QUIET, REPORTER_ASKING, REPORTER_SHOWING, REPORTER_REFUSED } state;
    json_int_t token; /* also the id of the request that created it */
    bool has_shown;
    int percentage;
};

void reporter_update(struct reporter *reporter, struct server *server, const struct progress *progress);
/* Takes the client's answer to request `id`, if it was this reporter's. Call reporter_update() afterwards. */
void reporter_on_response(struct reporter *reporter, struct server *server, const char *name, json_int_t id,
                          bool granted);
void reporter_stop(struct reporter *reporter, struct server *server);
