/* What the unit tests share. Each file defines one suite, which main.c lists. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/memory.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#ifdef __clang_analyzer__
/* cmocka does not declare that a failed assertion never returns. */
#undef assert_true
#define assert_true(condition) ((condition) ? (void)0 : __builtin_trap())
#endif

#define TEST(name) static void name(void **state __attribute__((unused)))

#define SUITE(name, ...)                                                                                     \
    int name(void) {                                                                                         \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                                     \
        return cmocka_run_group_tests_name(#name, tests, NULL, NULL);                                        \
    }

int base_suite(void);
int source_suite(void);
int words_suite(void);
int tags_suite(void);
int match_suite(void);
int symbol_search_suite(void);
int query_suite(void);
int store_suite(void);
int postings_suite(void);
int inverter_suite(void);
int protocol_suite(void);
int regex_suite(void);
int prose_suite(void);
int lines_suite(void);
int macros_suite(void);
int cancel_suite(void);
int text_search_suite(void);

/* A number below `bound`, from a seeded sequence that is the same everywhere. */
static inline uint32_t random_below(uint64_t *seed, size_t bound) {
    *seed = *seed * 6364136223846793005 + 1442695040888963407;
    return (uint32_t)((*seed >> 33) % bound);
}

#define random_among(seed, array) ((array)[random_below(seed, COUNT_OF(array))])

static inline struct buffer buffer_of(const char *text) {
    struct buffer buffer = {0};
    buffer_append_text(&buffer, text);
    return buffer;
}
