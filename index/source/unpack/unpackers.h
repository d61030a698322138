/* The sorts of container. Another one is a file that defines a struct unpacker, and a row in unpack.c. */
#pragma once

#include "index/source/unpack/unpack.h"

/* An open file, or if `bytes` is set, a member of something else. */
struct container {
    const char *path;
    int descriptor;
    const struct buffer *bytes;
};

struct unpacker {
    bool (*claims)(const char *bytes, size_t length);
    size_t switch_offset; /* of the bool in struct unpacking that turns it on */
    bool needs_bytes;     /* it cannot read from the descriptor */
    bool (*unpack)(struct unpacking *unpacking, const struct container *container, struct error *error);
};

extern const struct unpacker archive_unpacker, elf_unpacker;

/* Passes a member on, or opens it in its turn. `name` may be anything. With a `problem`, there are no bytes;
 * otherwise they may be changed. False once a limit is reached. */
bool unpack_member(struct unpacking *unpacking, const struct container *container, const char *name,
                   struct buffer *bytes, const char *problem, struct error *error);
/* Counts bytes that were expanded, kept or not. False beyond the limit. */
bool unpack_count(struct unpacking *unpacking, size_t bytes, struct error *error);
