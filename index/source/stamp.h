/* File stamps: the size, time and identity that tell, without reading a file, that it has not changed. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>

struct stamp {
    int64_t size;
    int64_t modified; /* nanoseconds since the epoch */
    /* A hash of the inode and its change time, which no program can set back. 0 matches nothing. */
    int64_t identity;
};

struct stamp stamp_of(const struct stat *status);
/* The stamp to keep for contents read just now. File times tick coarsely, so a file that changed
 * within the current tick could change again unseen: it gets a stamp that matches nothing. */
struct stamp stamp_to_keep(const struct stat *status);
/* A stamp whose identity is 0 equals no stamp, not even itself. */
bool stamp_equal(const struct stamp *a, const struct stamp *b);
