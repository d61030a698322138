/* Reads the log of whatever version control a workspace is under. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/base/os/thread.h"
#include "index/base/strings.h"
#include "index/source/history/commit.h"

struct history_request {
    const char *root;
    int64_t depth;     /* how many commits to read, newest first; 0 for none */
    bool from_servers; /* a log that is not on this machine may be read */
    const atomic_bool *cancel;
    /* Optional. history_state() passes it each file whose change means that the log may have changed. */
    void (*consulting)(void *context, const char *file);
    /* Gets each commit's key, newest first. Returns whether the commit is wanted whole. */
    bool (*accepts)(void *context, const char *key);
    /* Gets each wanted commit, with the paths below the root that it touched, each with a NUL after it. Both
     * are valid during the call. Returning false stops the reading, with ERROR_CANCELLED. */
    bool (*take)(void *context, const struct commit *commit, const struct buffer *paths);
    void *context;
};

/* A cheap fingerprint of the log, from the stamps of a few files. It is odd, and differs when the log may
 * differ. */
int64_t history_state(const struct history_request *request);
/* Reads the log, and calls the request's callbacks on this thread. With no version control, it succeeds
 * with no commits. ERROR_INVALID means that the client is not installed. */
bool history_read(const struct history_request *request, struct error *error);
