/* Allocation. Every input is bounded by a stated limit, so running out of memory is not an error that
 * callers handle: these functions report it and abort. The index on disk survives that. */
#pragma once

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MINIMUM(a, b) ((a) < (b) ? (a) : (b))
#define MAXIMUM(a, b) ((a) > (b) ? (a) : (b))

/* Zeroed room for `count` items. Never NULL; release with free(). */
void *memory_allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));
/* A copy of `length` bytes with a NUL after them. */
void *memory_copy(const void *bytes, size_t length) __attribute__((returns_nonnull));
/* Hands freed pages back to the system, after work that needed many. */
void memory_trim(void);
