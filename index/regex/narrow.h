/* Narrows a regex search: walks an expression backwards over a suffix array, to the rows where a match could
 * lie. Any thread may call these functions. */
#pragma once

#include "index/base/vector.h"
#include "index/regex/expression.h"
#include "index/regex/suffixes.h"

/* Ranges of rows, in order and disjoint. */
typedef VECTOR(struct rows) row_set;

/* Where the backward walk starts in each top-level alternative. It can be cheaper to start before the
 * alternative's end and leave the tail out. */
struct route {
    /* The walk takes each and the items before it; NULL for no items. */
    VECTOR(const struct expression *) starts;
};

/* Tries the likely places to start on a few sample arrays, and keeps the cheapest. The caller releases
 * `starts`. */
struct route route_choose(const struct expression *root, const struct suffixes *const *samples,
                          size_t sample_count);

struct narrowing {
    row_set rows;  /* for each line that matches, at least one row that has its label */
    size_t count;  /* the number of rows in `rows` */
    size_t effort; /* in steps of about a tenth of a microsecond */
};

/* Finds the candidate rows, for the caller to release. Once the effort passes `budget`, the walk stops
 * narrowing: it returns more rows, and loses no match. */
struct narrowing narrow(const struct route *route, const struct suffixes *suffixes, size_t budget);

/* The effort, in the steps of struct narrowing, of finding one row's label and reading the blocks with that
 * label. */
enum { EFFORT_PER_ROW = 100 };
/* The effort, in those steps, of reading all the text instead. */
static inline size_t effort_of_scan(const struct suffixes *suffixes) {
    return suffixes->row_count / 128 + 10 * EFFORT_PER_ROW;
}
