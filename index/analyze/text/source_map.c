#include "index/analyze/text/source_map.h"

#include <assert.h>

void source_map_add(source_map *map, size_t generated, size_t original) {
    assert(!map->count || map->items[map->count - 1].generated <= generated);
    struct source_mapping last = map->count ? map->items[map->count - 1] : (struct source_mapping){0};
    if (last.original + (generated - last.generated) != original)
        vector_push(map, (struct source_mapping){(uint32_t)generated, (uint32_t)original});
}

size_t source_map_find(const source_map *map, size_t generated) {
    size_t next;
    SEEK_FIRST(next, map->count, map->items[next].generated > generated);
    return next ? map->items[next - 1].original + (generated - map->items[next - 1].generated) : generated;
}
