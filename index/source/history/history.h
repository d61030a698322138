/* Reads the log of whatever version control a workspace is under. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/base/os/thread.h"
#include "index/base/strings.h"
#include "index/source/history/commit.h"

struct history_request {
    const char *root;
    int64_t depth;
    bool from_servers; /* a log that is not on this machine may be read */
    const atomic_bool *cancel;
    /* Optional. Gets the files whose change means that the log may have. */
    void (*consulting)(void *context, const char *file);
    /* Gets each commit's key, newest first. Returns whether the commit is wanted whole. */
    bool (*wants)(void *context, const char *key);
    /* The paths are those below the root that it touched, each with a NUL after it. False stops the reading.
     */
    bool (*take)(void *context, const struct commit *commit, const struct buffer *paths);
    void *context;
};

/* Quick. It is never 0, and differs when the log may. */
int64_t history_state(const struct history_request *request);
/* With no version control, or without its client, there are no commits. */
bool history_read(const struct history_request *request, struct error *error);
