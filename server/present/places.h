/* Turns a result's workspace-relative path into the URI that a client can open. */
#pragma once

#include "index/tagseek.h"

/* A workspace, and how its root is spelled. */
struct uri_base {
    struct workspace *workspace;
    const char *uri;
};

/* The URI of the file, or of the copy that stands in for a member. It blocks, and the caller frees it. */
char *result_uri(struct uri_base base, const char *path);
