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

/* Filling a large block is mostly page faults otherwise. */
static void *in_huge_pages(char *block, size_t size) {
    enum { PAGE = 4096, WORTH_HUGE_PAGES = 3 * 1024 * 1024 };
    size_t lead = (uintptr_t)block % PAGE;
    if (size >= WORTH_HUGE_PAGES)
        madvise(block - lead, malloc_usable_size(block) + lead, MADV_HUGEPAGE);
    return block;
}

void *memory_allocate(size_t count, size_t size) {
    return in_huge_pages(require(calloc(count ? count : 1, size)), count * size);
}

void *memory_resize(void *memory, size_t count, size_t size) {
    return in_huge_pages(require(reallocarray(memory, count ? count : 1, size)), count * size);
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
