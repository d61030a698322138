/* The interface of a fetcher, which handles one type of origin. To add one, write a file that defines a
 * struct fetcher, and give it a row in fetch.c. */
#pragma once

#include "index/source/fetch/fetch.h"

struct fetcher {
    bool (*claims)(const char *origin);
    bool is_local; /* the origin is on this machine, so it is cheap to check in every scan */
    /* `scratch` is the folder above the tree. */
    bool (*fetch)(const struct fetch_request *request, const char *scratch, struct error *error);
};

extern const struct fetcher file_fetcher, web_fetcher, git_fetcher;
