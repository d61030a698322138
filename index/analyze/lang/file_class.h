/* Tells the project's own source from what ranks below it. */
#pragma once

#include "index/base/buffer.h"

/* Best first. The numbers are stored. */
enum standing {
    STANDING_OWN,
    STANDING_MINOR,    /* a test, vendored or generated */
    STANDING_PACKED,   /* in an archive */
    STANDING_COMPILED, /* the listing of a binary */
};

/* One of the first two, by a file's root-relative path or by how its text begins. */
enum standing standing_of(const char *path, const struct buffer *text);
