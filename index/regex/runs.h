/* Counting in runs: pairs of a byte and how often it repeats. Most of a walk's time goes here. */
#pragma once

#include <stdint.h>

struct run_count {
    uint32_t count;    /* of the byte among the first `rows` */
    uint8_t following; /* the byte of the row after those */
};

/* `rows` is below 65,536. This uses AVX2 where the processor has it. */
struct run_count runs_count(const uint8_t *runs, const uint8_t *end, uint32_t rows, uint8_t byte);
/* What it does on any other. */
struct run_count runs_count_portably(const uint8_t *runs, const uint8_t *end, uint32_t rows, uint8_t byte);
