/* Follows a name through imports and re-exports, to the files that it comes from. */
#pragma once

#include "index/nav/resolve/site.h"

enum origin_type {
    ORIGIN_NONE,    /* no import speaks of it */
    ORIGIN_NAME,    /* it is `name` in one of `paths` */
    ORIGIN_MODULE,  /* it is the files themselves */
    ORIGIN_OUTSIDE, /* an import speaks of it, and leads to nothing in the workspace */
};

struct origin {
    enum origin_type type;
    const char *name;
    VECTOR(const char *) paths;  /* in the subject's source; the caller releases the list */
    const struct import *import; /* the subject's own, where the trail began; may be NULL */
};

struct origin origin_of(struct navigator *navigator, const struct site *site);
/* For a place in an import statement. The site may have no name. */
struct origin origin_in_statement(struct navigator *navigator, const struct site *site, size_t offset);
