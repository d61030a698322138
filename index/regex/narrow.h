/* Walks an expression backwards over a suffix array, to the rows where a match could lie. */
#pragma once

#include "index/base/vector.h"
#include "index/regex/expression.h"
#include "index/regex/suffixes.h"

/* In order, and apart from each other. */
typedef VECTOR(struct rows) row_set;

/* Where the walk starts in each top-level alternative: its tail may be worth leaving out. */
struct route {
    VECTOR(const struct expression *) starts; /* each with the items before it; NULL for none */
};

/* Tries the likely places to start on a few samples, and keeps the cheapest. */
struct route route_choose(const struct expression *root, const struct suffixes *const *samples,
                          size_t sample_count);

struct narrowing {
    row_set rows;  /* for each line that matches, at least one row that has its label */
    size_t count;  /* of those rows */
    size_t effort; /* in steps of about a tenth of a microsecond */
};

/* Once the effort passes `budget`, it settles for what it has. */
struct narrowing narrow(const struct route *route, const struct suffixes *suffixes, size_t budget);

/* In the same steps: of finding the label of one row and reading what has it, and of reading everything. */
enum { EFFORT_PER_ROW = 100 };
static inline size_t effort_of_scan(const struct suffixes *suffixes) {
    return suffixes->row_count / 128 + 10 * EFFORT_PER_ROW;
}
