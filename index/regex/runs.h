/* A run-length code for a short stretch of bytes, and rank queries on it. Most of the time of a walk over a
 * suffix array goes here. A query reads nothing outside its cursor, whatever that holds. */
#pragma once

#include "index/base/buffer.h"

enum { RUNS_MAX_ROWS = 2048 };

/* Appends the code of up to RUNS_MAX_ROWS bytes to `out`, and adds each byte's occurrences to `counts`. */
void runs_encode(struct buffer *out, const uint8_t *bytes, size_t count, uint32_t counts[256]);

/* Counts `byte` among the first `rows` bytes. */
uint32_t runs_rank(struct cursor runs, uint32_t rows, uint8_t byte);
/* Adds runs_rank() of every byte to `counts`. */
void runs_rank_all(struct cursor runs, uint32_t rows, uint32_t counts[256]);
/* Sets `*byte` to the byte at `row`, and returns how often it occurs before that. */
uint32_t runs_access(struct cursor runs, uint32_t row, uint8_t *byte);

/* The queries use AVX2 where the processor has it. A test sets this to reach the code for other processors.
 */
extern bool runs_avoid_vectors;
