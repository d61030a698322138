#include "index/base/memory.h"

#include <malloc.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static void *require(void *memory) {
    if (!memory) {
        fputs("tagseek: out of memory\n", stderr);
        abort();
    }
    return memory;
}

void *memory_allocate(size_t count, size_t size) {
    return require(calloc(count ? count : 1, size));
}

void *memory_resize(void *memory, size_t count, size_t size) {
    enum { PAGE = 4096, WORTH_HUGE_PAGES = 4 * 1024 * 1024 };
    char *resized = require(reallocarray(memory, count ? count : 1, size));
    /* Without huge pages, filling a large block is mostly page faults. */
    size_t lead = (uintptr_t)resized % PAGE;
    if (count * size >= WORTH_HUGE_PAGES)
        madvise(resized - lead, malloc_usable_size(resized) + lead, MADV_HUGEPAGE);
    return resized;
}

void *memory_allocate_touched(size_t count, size_t size) {
    return memset(memory_resize(NULL, count, size), 0, count * size);
}

void *memory_copy(const void *bytes, size_t length) {
    char *copy = memory_resize(NULL, length + 1, 1);
    if (length)
        memcpy(copy, bytes, length);
    copy[length] = '\0';
    return copy;
}

void memory_trim(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}
