/* The bytes of an immutable symbol or regex segment: mapped from its file, or made in memory. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"

/* Every segment starts with this header. */
struct segment_data_header {
    uint64_t magic;
    uint64_t checksum; /* of all that follows */
};

struct segment_data {
    void *bytes;
    size_t size;
    bool mapped;
    int64_t checked; /* the stamp identity that the file had when it was last found intact; or 0 */
};

/* Fills in the checksum of a finished segment. */
void segment_data_seal(struct buffer *bytes);
/* Maps a segment file read-only, under the SIGBUS guard. A file that is missing or empty is ERROR_DAMAGED. */
bool segment_data_map(struct segment_data *segment_data, const char *path, struct error *error);
/* Takes over the contents of `bytes`, and leaves the buffer empty. */
struct segment_data segment_data_adopt(struct buffer *bytes);
void segment_data_release(struct segment_data *segment_data);
/* Whether the checksum is right. Reads every byte. */
bool segment_data_is_intact(const struct segment_data *segment_data);
