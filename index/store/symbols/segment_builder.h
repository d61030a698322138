/* Builds the bytes of a symbol segment, as segment_format.h lays them out. A builder is for one thread. */
#pragma once

#include "index/analyze/lang/file_class.h"
#include "index/analyze/lang/symbols.h"

/* Builders are kept to about this many symbols, which bounds the memory that they take. */
enum { SEGMENT_SYMBOL_TARGET = 1000000 };

struct segment_builder;

struct segment_builder *segment_builder_create(void);
/* Adds a copy of a file's symbols, leaving out parameters and locals. Returns the file's slot. */
uint32_t segment_builder_add(struct segment_builder *builder, const char *path, const char *language,
                             enum file_class file_class, const struct symbols *symbols);
/* Returns the segment's bytes, for the caller to release, and destroys the builder. */
struct buffer segment_builder_finish(struct segment_builder *builder);
void segment_builder_destroy(struct segment_builder *builder);
