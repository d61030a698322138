/* Fetches a remote root: fills a folder of ours from an origin, which is a git URL, or an archive on the web
 * or on this machine. */
#pragma once

#include "index/base/error.h"
#include "index/base/os/thread.h"

struct fetch_request {
    const char *origin;
    const char *tree; /* the folder to fill; the fetch also owns the folder above it */
    double interval;  /* seconds for which a copy is fresh; 0 for ever, and negative for never */
    const atomic_bool *cancel;
};

/* Whether there is no copy yet, or the copy is no longer fresh. An origin on this machine is always due. */
bool fetch_is_due(const struct fetch_request *request);
/* Fetches the origin, and blocks until that is done or cancelled. After a failure the last copy is still
 * there. */
bool fetch_run(const struct fetch_request *request, struct error *error);
/* The origin without any password, for the caller to free. */
char *fetch_describe(const char *origin);
