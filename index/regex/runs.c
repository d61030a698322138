#include "index/regex/runs.h"

#include <assert.h>
#include <stddef.h>
#include <string.h>

/* Four runs at a time, as four 16-bit lanes of a word. */
#define LANES 0x0001000100010001
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
enum { BYTE_SHIFT = 0, LENGTH_SHIFT = 8 };
#else
enum { BYTE_SHIFT = 8, LENGTH_SHIFT = 0 };
#endif

static inline struct run_count count_by_words(const uint8_t *runs, const uint8_t *end, uint32_t rows,
                                              uint8_t byte) {
    uint64_t counted = 0;
    for (uint64_t four; end - runs >= (ptrdiff_t)sizeof four; runs += sizeof four) {
        memcpy(&four, runs, sizeof four);
        uint64_t lengths = four >> LENGTH_SHIFT & LANES * 0xff, total = lengths * LANES >> 48;
        if (total > rows)
            break;
        uint64_t differs = (((four >> BYTE_SHIFT & LANES * 0xff) ^ LANES * byte) + LANES * 0xff) >> 8 & LANES;
        counted += lengths & (differs ^ LANES) * 0xff;
        rows -= (uint32_t)total;
    }
    uint32_t count = (uint32_t)(counted * LANES >> 48);
    for (; end - runs >= 2 && runs[1] <= rows; runs += 2) {
        count += runs[0] == byte ? runs[1] : 0;
        rows -= runs[1];
    }
    uint8_t following = end - runs >= 2 ? runs[0] : 0;
    return (struct run_count){count + (following == byte ? rows : 0), following};
}

struct run_count runs_count_portably(const uint8_t *runs, const uint8_t *end, uint32_t rows, uint8_t byte) {
    return count_by_words(runs, end, rows, byte);
}

#ifdef __x86_64__
#include <immintrin.h>

/* The sum of four 64-bit lanes. */
__attribute__((target("avx2"))) static inline uint32_t sum_of(__m256i lanes) {
    __m128i half = _mm_add_epi64(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1));
    return (uint32_t)_mm_cvtsi128_si32(_mm_add_epi64(half, _mm_unpackhi_epi64(half, half)));
}

__attribute__((target("avx2"))) static struct run_count
count_by_vectors(const uint8_t *runs, const uint8_t *end, uint32_t rows, uint8_t byte) {
    const __m256i zero = _mm256_setzero_si256(), wanted = _mm256_set1_epi8((char)byte);
    __m256i counted = zero;
    for (; end - runs >= (ptrdiff_t)sizeof zero; runs += sizeof zero) {
        __m256i sixteen = _mm256_loadu_si256((const void *)runs), lengths = _mm256_srli_epi16(sixteen, 8);
        uint32_t total = sum_of(_mm256_sad_epu8(lengths, zero));
        if (total > rows)
            break;
        counted = _mm256_add_epi64(
            counted, _mm256_sad_epu8(_mm256_and_si256(lengths, _mm256_cmpeq_epi8(sixteen, wanted)), zero));
        rows -= total;
    }
    struct run_count rest = count_by_words(runs, end, rows, byte);
    rest.count += sum_of(counted);
    return rest;
}
#endif

struct run_count runs_count(const uint8_t *runs, const uint8_t *end, uint32_t rows, uint8_t byte) {
    assert(rows <= UINT16_MAX);
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        return count_by_vectors(runs, end, rows, byte);
#endif
    return runs_count_portably(runs, end, rows, byte);
}
