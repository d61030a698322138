/* The code of a stretch has three parts:
 *
 *   common  the stretch's COMMON_BYTES most frequent bytes
 *   runs    a byte for each run: an index into `common`, or RARE, in the high half; a length code in the low
 *   rare    the byte of each row that lies in a RARE run, from the end of the code backwards
 *
 * The Burrows-Wheeler transform of source code takes about 1.2 bytes a run in this code. */
#include "index/regex/runs.h"

#include "index/base/memory.h"

#include <assert.h>
#include <string.h>

enum { COMMON_BYTES = 15, RARE = 15, MAX_SHORT_RUN = 14, LONG_RUN = 32, LONGEST_RUN = 128 };

static const uint8_t run_lengths[16] = {
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, MAX_SHORT_RUN, LONG_RUN, LONGEST_RUN};

bool runs_avoid_vectors;

static inline uint8_t *write_run(uint8_t *code, unsigned index, unsigned length) {
    while (length > MAX_SHORT_RUN) {
        unsigned taken = length >= LONGEST_RUN ? 15 : length >= LONG_RUN ? 14 : 13;
        *code++ = (uint8_t)(index << 4 | taken);
        length -= run_lengths[taken];
    }
    *code = (uint8_t)(index << 4 | (length - 1));
    return code + (length > 0);
}

/* Writes the common bytes, and gives every byte its index. */
static void choose_common(const uint16_t rows[256], uint8_t *common, uint8_t indexes[256]) {
    uint32_t best[COMMON_BYTES + 1] = {0}; /* a byte's rows, and below them the byte */
    for (uint32_t byte = 0; byte < 256; byte++) {
        if (!rows[byte])
            continue;
        uint32_t entry = (uint32_t)rows[byte] << 8 | byte, at = COMMON_BYTES;
        for (; at && best[at - 1] < entry; at--)
            best[at] = best[at - 1];
        best[at] = entry;
    }
    memset(indexes, RARE, 256);
    /* A byte that is listed twice, as the NUL of unused places can be, has its first index. */
    for (unsigned index = COMMON_BYTES; index-- > 0;)
        indexes[common[index] = (uint8_t)best[index]] = (uint8_t)index;
}

void runs_encode(struct buffer *out, const uint8_t *bytes, size_t count, uint32_t counts[256]) {
    assert(count <= RUNS_MAX_ROWS);
    uint16_t starts[RUNS_MAX_ROWS + 1], rows[256] = {0};
    uint8_t indexes[256], rare[RUNS_MAX_ROWS];
    size_t run_count = count > 0, rare_count = 0;
    starts[0] = 0;
    /* Without a branch: runs are short, and their ends cannot be foreseen. */
    for (size_t at = 1; at < count; at++) {
        starts[run_count] = (uint16_t)at;
        run_count += bytes[at] != bytes[at - 1];
    }
    starts[run_count] = (uint16_t)count;
    for (size_t run = 0; run < run_count; run++)
        rows[bytes[starts[run]]] = (uint16_t)(rows[bytes[starts[run]]] + starts[run + 1] - starts[run]);
    for (unsigned byte = 0; byte < 256; byte++)
        counts[byte] += rows[byte];
    uint8_t *common = (uint8_t *)buffer_reserve(out, COMMON_BYTES + 2 * count + 1),
            *code = common + COMMON_BYTES;
    choose_common(rows, common, indexes);
    for (size_t run = 0; run < run_count;) {
        unsigned start = starts[run++], index = indexes[bytes[start]];
        if (index == RARE) {
            while (run < run_count && indexes[bytes[starts[run]]] == RARE)
                run++;
            for (unsigned at = start; at < starts[run]; at++)
                rare[rare_count++] = bytes[at];
        }
        code = write_run(code, index, starts[run] - start);
    }
    while (rare_count)
        *code++ = rare[--rare_count];
    buffer_resize(out, out->length + (size_t)(code - common));
}

struct run_count {
    uint32_t count;     /* of the rows with the wanted index */
    unsigned following; /* the index of the row after those that were counted */
};

#define EACH_BYTE UINT64_C(0x0101010101010101)

static inline uint32_t sum_of_bytes(uint64_t bytes) {
    const uint64_t lanes = 0x0001000100010001;
    return (uint32_t)(((bytes & lanes * 0xff) + (bytes >> 8 & lanes * 0xff)) * lanes >> 48);
}

/* Takes eight runs at a time, as the bytes of a word. */
static inline struct run_count count_by_words(const uint8_t *runs, const uint8_t *end, uint32_t rows,
                                              unsigned index) {
    uint32_t count = 0;
    for (uint64_t eight; end - runs >= (ptrdiff_t)sizeof eight; runs += sizeof eight) {
        memcpy(&eight, runs, sizeof eight);
        uint64_t lengths = (eight & EACH_BYTE * 15) + EACH_BYTE;
        lengths += ((lengths + EACH_BYTE) >> 4 & EACH_BYTE) * (LONG_RUN - 15) +
                   (lengths >> 4 & EACH_BYTE) * (LONGEST_RUN - LONG_RUN - 1);
        uint32_t total = sum_of_bytes(lengths);
        if (total > rows)
            break;
        uint64_t differs =
            (((eight >> 4 & EACH_BYTE * 15) ^ EACH_BYTE * index) + EACH_BYTE * 15) >> 4 & EACH_BYTE;
        count += sum_of_bytes(lengths & (differs ^ EACH_BYTE) * 0xff);
        rows -= total;
    }
    for (; runs < end && run_lengths[*runs & 15] <= rows; runs++) {
        count += *runs >> 4 == index ? run_lengths[*runs & 15] : 0;
        rows -= run_lengths[*runs & 15];
    }
    unsigned following = runs < end ? *runs >> 4 : 0;
    return (struct run_count){count + (following == index ? rows : 0), following};
}

#ifdef __x86_64__
#include <immintrin.h>

/* The sum of four 64-bit lanes. */
__attribute__((target("avx2"))) static inline uint32_t sum_of(__m256i lanes) {
    __m128i half = _mm_add_epi64(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1));
    return (uint32_t)_mm_cvtsi128_si32(_mm_add_epi64(half, _mm_unpackhi_epi64(half, half)));
}

__attribute__((target("avx2"))) static struct run_count
count_by_vectors(const uint8_t *runs, const uint8_t *end, uint32_t rows, unsigned index) {
    const __m256i zero = _mm256_setzero_si256(), low = _mm256_set1_epi8(15),
                  wanted = _mm256_set1_epi8((char)(index << 4)),
                  table = _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)run_lengths));
    __m256i counted = zero;
    for (; end - runs >= (ptrdiff_t)sizeof zero; runs += sizeof zero) {
        __m256i codes = _mm256_loadu_si256((const void *)runs),
                lengths = _mm256_shuffle_epi8(table, _mm256_and_si256(low, codes));
        uint32_t total = sum_of(_mm256_sad_epu8(lengths, zero));
        if (total > rows)
            break;
        __m256i is_wanted = _mm256_cmpeq_epi8(_mm256_andnot_si256(low, codes), wanted);
        counted = _mm256_add_epi64(counted, _mm256_sad_epu8(_mm256_and_si256(lengths, is_wanted), zero));
        rows -= total;
    }
    struct run_count rest = count_by_words(runs, end, rows, index);
    rest.count += sum_of(counted);
    return rest;
}
#endif

static struct run_count count_runs(struct cursor runs, uint32_t rows, unsigned index) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && !runs_avoid_vectors)
        return count_by_vectors(runs.at, runs.end, rows, index);
#endif
    return count_by_words(runs.at, runs.end, rows, index);
}

static inline uint32_t clamp_rare(struct cursor runs, uint32_t count) {
    return (uint32_t)MINIMUM((size_t)count, (size_t)(runs.end - runs.at));
}

/* Counts `byte` among the first `count` rare rows. */
static uint32_t rank_rare(struct cursor runs, uint32_t count, uint8_t byte) {
    const uint8_t *at = runs.end - clamp_rare(runs, count);
    uint32_t rank = 0;
    for (uint64_t eight; runs.end - at >= (ptrdiff_t)sizeof eight; at += sizeof eight) {
        memcpy(&eight, at, sizeof eight);
        eight ^= EACH_BYTE * byte;
        rank += (uint32_t)((~(((eight & EACH_BYTE * 0x7f) + EACH_BYTE * 0x7f) | eight) >> 7 & EACH_BYTE) *
                               EACH_BYTE >>
                           56);
    }
    for (; at < runs.end; at++)
        rank += *at == byte;
    return rank;
}

uint32_t runs_rank(struct cursor runs, uint32_t rows, uint8_t byte) {
    const char *common = cursor_bytes(&runs, COMMON_BYTES);
    if (!common)
        return 0;
    const char *found = memchr(common, byte, COMMON_BYTES);
    uint32_t count = count_runs(runs, rows, found ? (unsigned)(found - common) : RARE).count;
    return found ? count : rank_rare(runs, count, byte);
}

void runs_rank_all(struct cursor runs, uint32_t rows, uint32_t counts[256]) {
    const uint8_t *common = (const uint8_t *)cursor_bytes(&runs, COMMON_BYTES);
    if (!common)
        return;
    uint32_t totals[COMMON_BYTES + 1] = {0};
    for (const uint8_t *run = runs.at; rows && run < runs.end; run++) {
        uint32_t length = MINIMUM(rows, run_lengths[*run & 15]);
        totals[*run >> 4] += length;
        rows -= length;
    }
    for (unsigned index = 0; index < COMMON_BYTES; index++)
        counts[common[index]] += totals[index];
    for (const uint8_t *at = runs.end - clamp_rare(runs, totals[RARE]); at < runs.end; at++)
        counts[*at]++;
}

uint32_t runs_access(struct cursor runs, uint32_t row, uint8_t *byte) {
    const uint8_t *common = (const uint8_t *)cursor_bytes(&runs, COMMON_BYTES);
    *byte = 0;
    if (!common)
        return 0;
    /* The first pass finds the row's run, and counts the likeliest index on the way. */
    struct run_count found = count_runs(runs, row, 0);
    uint32_t count = found.following ? count_runs(runs, row, found.following).count : found.count;
    if (found.following != RARE) {
        *byte = common[found.following];
        return count;
    }
    *byte = runs.end[-(ptrdiff_t)clamp_rare(runs, count + 1)];
    return rank_rare(runs, count, *byte);
}
