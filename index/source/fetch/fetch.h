/* Fills a folder of ours from an origin: a git URL, or an archive on the web or on this machine. */
#pragma once

#include "index/base/error.h"
#include "index/base/os/thread.h"

struct fetch_request {
    const char *origin;
    const char *tree; /* the folder above it is the fetch's own too */
    double interval;  /* seconds for which a copy is fresh; 0 for ever, and negative for no time */
    const atomic_bool *cancel;
};

bool fetch_is_due(const struct fetch_request *request);
/* After a failure the last copy is still there. */
bool fetch_run(const struct fetch_request *request, struct error *error);
/* The origin without any password, for the caller to free. */
char *fetch_describe(const char *origin);
