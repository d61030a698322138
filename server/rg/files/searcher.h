/* Searches one file at a time, and hands the printer the matching lines and their context. A searcher is for
 * one thread. */
#pragma once

#include "server/rg/print/printer.h"

enum file_origin {
    FILE_FOUND, /* by a walk */
    FILE_NAMED,
    FILE_MAPPED, /* one of a few named files, which ripgrep maps into memory and so reads by other rules */
    FILE_STDIN,
};

struct searcher {
    struct matcher matcher;
    struct printer printer;
    struct buffer window;
};

/* The searcher must not move afterwards. */
void searcher_init(struct searcher *searcher, struct pattern *pattern, struct output *output);
void searcher_release(struct searcher *searcher);
/* Leaves the file's output in the printer, unless it `streams` it as it goes. Faults are reported. */
void searcher_search(struct searcher *searcher, const char *path, enum file_origin origin, bool streams);
