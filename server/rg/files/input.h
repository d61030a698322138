/* The bytes of one file as ripgrep searches them: decompressed with --search-zip, and transcoded if they
 * start with a byte-order mark. */
#pragma once

#include "index/base/buffer.h"
#include "server/rg/flags/flags.h"

#include <sys/types.h>

struct input {
    int descriptor;
    pid_t decompressor; /* or 0 */
    bool sniffs;        /* the first read looks for a byte-order mark */
    bool is_transcoded;
    struct buffer held; /* what is read before the descriptor, from `held_start` on */
    size_t held_start;
};

/* A NULL path is stdin. Returns false with errno set on failure. */
bool input_open(struct input *input, const char *path, const struct rg_flags *flags);
/* As read(2). `size` is at least 3. */
ssize_t input_read(struct input *input, char *bytes, size_t size);
/* Returns false if the decompressor failed. */
bool input_close(struct input *input);
