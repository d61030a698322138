#include "index/base/arena.h"

#include "index/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CHUNK = 1024, MAX_CHUNK_SIZE = 1024 * 1024, ALIGNMENT = 8 };

struct arena_chunk {
    struct arena_chunk *next;
    _Alignas(ALIGNMENT) char bytes[];
};

static char *take(struct arena *arena, size_t size, size_t alignment) {
    size_t start = (arena->used + alignment - 1) & ~(alignment - 1);
    if (!arena->chunks || start + size > arena->size) {
        size_t usual = arena->size ? MINIMUM(arena->size * 2, (size_t)MAX_CHUNK_SIZE) : FIRST_CHUNK;
        arena->size = MAXIMUM(size, usual);
        struct arena_chunk *chunk = memory_resize(NULL, sizeof *chunk + arena->size, 1);
        chunk->next = arena->chunks;
        arena->chunks = chunk;
        start = 0;
    }
    arena->used = start + size;
    return arena->chunks->bytes + start;
}

void *arena_allocate(struct arena *arena, size_t size) {
    return memset(take(arena, size, ALIGNMENT), 0, size);
}

char *arena_copy(struct arena *arena, const char *bytes, size_t length) {
    char *copy = take(arena, length + 1, 1);
    if (length)
        memcpy(copy, bytes, length);
    copy[length] = '\0';
    return copy;
}

char *arena_copy_text(struct arena *arena, const char *text) {
    return arena_copy(arena, text, strlen(text));
}

void arena_release(struct arena *arena) {
    while (arena->chunks) {
        struct arena_chunk *next = arena->chunks->next;
        free(arena->chunks);
        arena->chunks = next;
    }
    *arena = (struct arena){0};
}
