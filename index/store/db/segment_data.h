/* The bytes of an immutable segment, of any sort: mapped from its file, or made in memory. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"

/* Every segment starts with one. */
struct image_header {
    uint64_t magic;
    uint64_t checksum; /* of all that follows */
};

struct image {
    void *bytes;
    size_t size;
    bool mapped;
    int64_t checked; /* the identity that its file had when it was last found intact */
};

/* Fills in the checksum of a finished segment. */
void image_seal(struct buffer *bytes);
/* A file that is missing or empty is ERROR_DAMAGED. */
bool image_map(struct image *image, const char *path, struct error *error);
struct image image_adopt(struct buffer *bytes);
void image_release(struct image *image);
/* Reads every byte. */
bool image_is_intact(const struct image *image);
/* Grows when a mapped file turns out to have shrunk. That does not crash, but what was read is void. */
unsigned image_fault_count(void);
