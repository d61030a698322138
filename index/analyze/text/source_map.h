/* A source map ties a generated text, such as the code of a notebook's cells, to the file that it was made
 * from. A zeroed map is the identity. */
#pragma once

#include "index/base/vector.h"

#include <stdint.h>

/* From the byte `generated` up to the next mapping, the generated text runs in step with the original from
 * the byte `original`. */
struct source_mapping {
    uint32_t generated, original;
};

typedef VECTOR(struct source_mapping) source_map;

/* Adds a mapping, unless the last one implies it. `generated` must not be less than that of the last one. */
void source_map_add(source_map *map, size_t generated, size_t original);
/* The offset in the original of a byte of the generated text. */
size_t source_map_find(const source_map *map, size_t generated);
