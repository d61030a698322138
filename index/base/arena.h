/* The arena allocator: many small allocations that are freed together. A zeroed arena is empty. For one
 * thread at a time. */
#pragma once

#include <stddef.h>

struct arena {
    struct arena_chunk *chunks;
    size_t used, size; /* of the newest chunk */
};

/* Returns zeroed memory, aligned for pointers and 64-bit numbers, that lives until arena_release(). */
void *arena_allocate(struct arena *arena, size_t size) __attribute__((returns_nonnull));
/* Copies `length` bytes into the arena, and adds a NUL. */
char *arena_copy(struct arena *arena, const char *bytes, size_t length) __attribute__((returns_nonnull));
char *arena_copy_text(struct arena *arena, const char *text) __attribute__((returns_nonnull));
/* Frees every allocation. The arena is then empty, and can be used again. */
void arena_release(struct arena *arena);
