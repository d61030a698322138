/* One commit, in any system of version control. */
#pragma once

#include <stdint.h>

/* The strings are borrowed, and are well-formed UTF-8. */
struct commit {
    const char *key; /* the commit's id in its system, such as a git hash */
    const char *author, *message;
    int64_t time; /* seconds since the epoch */
};
