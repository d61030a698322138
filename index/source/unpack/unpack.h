/* Gets text out of files that are not text: the members of archives, and listings of binaries. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/base/os/thread.h"

/* A member's path is its container's path, this mark, and its own name. No real file has such a path, since
 * the container is no folder. */
#define MEMBER_MARK "/!/"

enum { UNPACK_MAX_DEPTH = 4, UNPACK_MAX_MEMBERS = 100000, UNPACK_MAX_BYTES = 512 * 1024 * 1024 };

/* The settings and the state of unpacking one file, on one thread. Zero the private fields. */
struct unpacking {
    bool archives, binaries; /* whether each type of container is opened */
    int64_t size_limit;      /* in bytes, of one member and of a binary */
    const char *encoding;
    const atomic_bool *cancel;
    /* Gets each member's decoded text, or NULL and the reason why it has none. Both are valid during the
     * call. */
    void (*take)(void *context, const char *path, const struct buffer *text, const char *problem);
    void *context;

    /* Private. */
    unsigned depth;
    size_t members, bytes;
};

/* Whether a file's first bytes are those of an archive or a binary that can be unpacked. */
bool unpack_claims(const char *bytes, size_t length);
/* Unpacks the open file `descriptor`, whose path is `path`. After a failure, such as a limit, the members
 * that were passed on before it are still good. */
bool unpack_file(struct unpacking *unpacking, int descriptor, const char *path, struct error *error);
