/* Makes the bytes of a regex segment. */
#pragma once

#include "index/store/regex/regex_segment.h"

/* Zeroed, it is ready. */
struct regex_builder {
    VECTOR(struct regex_file) files;
    VECTOR(struct regex_block) blocks;
    struct buffer text; /* of all the blocks */
};

/* In order of id. The text is decoded. */
void regex_builder_add(struct regex_builder *builder, int64_t id, const struct syntax *syntax,
                       const struct buffer *text);
/* Releases the builder. */
struct buffer regex_builder_finish(struct regex_builder *builder);
