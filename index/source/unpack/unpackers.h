/* The interface of an unpacker, which handles one type of container. To add one, write a file that defines a
 * struct unpacker, and give it a row in unpack.c. */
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
    size_t switch_offset; /* of the bool in struct unpacking that turns this unpacker on */
    bool needs_bytes;     /* the unpacker needs the container in memory */
    bool (*unpack)(struct unpacking *unpacking, const struct container *container, struct error *error);
};

extern const struct unpacker archive_unpacker, elf_unpacker;

/* Passes a member to `take`, or unpacks it in its turn if it is a container. `name` is untrusted and may be
 * anything. With a `problem`, there are no bytes; otherwise they may be changed. Returns false once a limit
 * is reached. */
bool unpack_member(struct unpacking *unpacking, const struct container *container, const char *name,
                   struct buffer *bytes, const char *problem, struct error *error);
/* Counts bytes that were expanded, kept or not. Returns false beyond UNPACK_MAX_BYTES, or if the request is
 * cancelled. */
bool unpack_count(struct unpacking *unpacking, size_t bytes, struct error *error);
