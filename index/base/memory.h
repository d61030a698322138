/* Allocation. Every input is bounded by a stated limit, so running out of memory is not an error that
 * callers handle: these functions report it and abort. The index on disk survives that. */
#pragma once

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MINIMUM(a, b) ((a) < (b) ? (a) : (b))
#define MAXIMUM(a, b) ((a) > (b) ? (a) : (b))

/* Returns zeroed memory for `count` items of `size` bytes, for the caller to free(). */
void *memory_allocate(size_t count, size_t size) __attribute__((returns_nonnull));
/* memory_allocate() for a hash table, which is read before it is written: each fresh page would fault twice.
 */
void *memory_allocate_touched(size_t count, size_t size) __attribute__((returns_nonnull));
/* Like reallocarray(). Added memory is not zeroed. */
void *memory_resize(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));
/* Returns a copy of `length` bytes with a NUL after them, for the caller to free(). */
void *memory_copy(const void *bytes, size_t length) __attribute__((returns_nonnull));
/* Hands freed pages back to the system, after work that needed many. */
void memory_trim(void);
