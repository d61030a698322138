/* The command line's words, parsed. */
#pragma once

#include "index/base/error.h"
#include "index/base/strings.h"

#include <stdint.h>

enum option {
    OPTION_ROOT,
    OPTION_INDEX_DIR,
    OPTION_NO_SYNC,
    OPTION_JSON,
    OPTION_LIMIT,
    OPTION_EXPLAIN,
    OPTION_REBUILD,
    OPTION_OPTIMIZE,
    OPTION_STDIO,
    OPTION_CLIENT_PROCESS,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT
};

#define OPTION_BIT(option) (1U << (option))

struct options {
    const char *command;              /* NULL if there is none */
    const char *values[OPTION_COUNT]; /* NULL if it was not given; "" if it takes none */
    char *query;                      /* the other words, joined by spaces; NULL if there are none */
    int64_t limit;                    /* -1 if it was not given */
};

/* Only words that start with "--", and -h and -V, are options: a query may have a term such as -test.
 * `arguments` ends with NULL. Free `query` even after a failure. */
bool options_parse(struct options *options, char **arguments, struct error *error);
const char *option_name(enum option option);
