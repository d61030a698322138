/* Builds the bytes of a regex segment, as regex_format.h lays them out. Needs no database, so it can run on
 * any thread. */
#pragma once

#include "index/store/regex/regex_segment.h"

/* A zeroed builder is ready for use. */
struct regex_builder {
    VECTOR(struct regex_file) files;
    VECTOR(struct regex_block) blocks;
    struct buffer text; /* of all the blocks */
};

/* Adds a copy of a file's decoded text. Files must come in ascending order of id. */
void regex_builder_add(struct regex_builder *builder, int64_t id, const struct syntax *syntax,
                       const struct buffer *text);
/* Returns the segment's bytes, for the caller to release, and releases the builder. */
struct buffer regex_builder_finish(struct regex_builder *builder);
