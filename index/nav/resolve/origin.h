/* Finds the origin of a name: follows it through imports and re-exports, to the files that it comes from. */
#pragma once

#include "index/nav/resolve/site.h"

enum origin_type {
    ORIGIN_NONE,    /* no import mentions the name */
    ORIGIN_NAME,    /* the name is defined as `name` in one of `paths` */
    ORIGIN_MODULE,  /* the name stands for the files in `paths` themselves */
    ORIGIN_OUTSIDE, /* an import mentions the name, and leads to nothing in the workspace */
};

struct origin {
    enum origin_type type;
    const char *name;
    VECTOR(const char *) paths;  /* in the subject's source; the caller releases the list */
    const struct import *import; /* the subject's own import through which the name came; may be NULL */
};

/* The origin of a name in the subject's code. */
struct origin origin_of(struct navigator *navigator, const struct site *site);
/* The origin of whatever is at `offset`, which lies in one of the subject's import statements. The site may
 * have no name. */
struct origin origin_in_statement(struct navigator *navigator, const struct site *site, size_t offset);
/* The origin of what an import of any file of the request's source names. */
struct origin origin_of_import(struct navigator *navigator, struct vertex *from, const struct import *import);
