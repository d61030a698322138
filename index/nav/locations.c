#include "index/nav/locations.h"

enum { MAX_LINE_LENGTH = 2000 };

void locations_add(struct locations *locations, struct location location, size_t length) {
    const struct location *last =
        locations->list.count ? &locations->list.items[locations->list.count - 1] : NULL;
    location.path = last && strcmp(last->path, location.path) == 0
                        ? last->path
                        : arena_copy_text(&locations->arena, location.path);
    if (location.line) {
        size_t kept = length > MAX_LINE_LENGTH ? utf8_floor(location.line, MAX_LINE_LENGTH) : length;
        const char *end = memchr(location.line, '\n', kept);
        location.line =
            arena_copy(&locations->arena, location.line, end ? (size_t)(end - location.line) : kept);
    }
    vector_push(&locations->list, location);
}

void locations_release(struct locations *locations) {
    vector_release(&locations->list);
    arena_release(&locations->arena);
}
