/* What the libFuzzer targets share. Each file is one target; `make fuzz` runs them. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/memory.h"
#include "index/source/decode.h"

#include <assert.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Decodes the bytes as a file's would be, with no spare room in which a read past the end could hide. */
static inline struct buffer decoded(const void *bytes, size_t size) {
    struct buffer text = {0};
    buffer_append(&text, bytes, size);
    decode_text(&text);
    text.data = memory_resize(text.data, text.capacity = text.length + 1, 1);
    return text;
}
