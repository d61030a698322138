/* Gets text out of files that are not text: the members of archives, and listings of binaries. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/base/os/thread.h"

/* A member's path is its container's, this, and its own name. No real file has such a path, since the
 * container is no folder. */
#define MEMBER_MARK "/!/"

enum { UNPACK_MAX_DEPTH = 4, UNPACK_MAX_MEMBERS = 100000, UNPACK_MAX_BYTES = 512 * 1024 * 1024 };

struct unpacking {
    bool archives, binaries; /* whether each sort is opened */
    int64_t size_limit;      /* of one member, and of a binary */
    const char *encoding;
    const atomic_bool *cancel;
    /* Gets each member's decoded text, or NULL and why it has none. */
    void (*take)(void *context, const char *path, const struct buffer *text, const char *problem);
    void *context;

    /* Private. */
    unsigned depth;
    size_t members, bytes;
};

/* By a file's first bytes. */
bool unpack_claims(const char *bytes, size_t length);
/* Reads the open file, which is at `path`. After a failure, such as a limit, the members before it stand. */
bool unpack_file(struct unpacking *unpacking, int descriptor, const char *path, struct error *error);
