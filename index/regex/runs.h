/* Rank queries over run-length encoded bytes, which are pairs of a byte and how often it repeats. Most of the
 * time of a walk over a suffix array goes here. */
#pragma once

#include <stdint.h>

struct run_count {
    uint32_t count;    /* of the byte among the first `rows` */
    uint8_t following; /* the byte of the row after those */
};

/* Counts `byte` among the first `rows` bytes that the runs encode. `rows` is below 65,536. Uses AVX2 where
 * the processor has it. */
struct run_count runs_count(const uint8_t *runs, const uint8_t *end, uint32_t rows, uint8_t byte);
/* runs_count() without AVX2, for other processors and for tests. */
struct run_count runs_count_portably(const uint8_t *runs, const uint8_t *end, uint32_t rows, uint8_t byte);
