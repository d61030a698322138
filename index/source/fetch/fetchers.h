/* The sorts of origin. Another one is a file that defines a struct fetcher, and a row in fetch.c. */
#pragma once

#include "index/source/fetch/fetch.h"

struct fetcher {
    bool (*claims)(const char *origin);
    bool is_local; /* and so cheap enough to look at in every scan */
    /* `scratch` is the folder above the tree. */
    bool (*fetch)(const struct fetch_request *request, const char *scratch, struct error *error);
};

extern const struct fetcher file_fetcher, web_fetcher, git_fetcher;
