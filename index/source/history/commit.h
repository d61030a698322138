/* One commit, in any system of version control. */
#pragma once

#include <stdint.h>

/* Its texts are well-formed UTF-8. */
struct commit {
    const char *key; /* the system's own name for it */
    const char *author, *message;
    int64_t time; /* seconds since the epoch */
};
