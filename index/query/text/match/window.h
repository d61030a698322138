/* Windows: the stretch of a text in which several terms lie closest together, in any order. */
#pragma once

#include "index/base/vector.h"

#include <stdint.h>

enum { MAX_WINDOW_TERMS = 64 };

/* One hit of a term, in token positions. */
struct term_hit {
    uint32_t start, span;
    uint32_t term; /* below MAX_WINDOW_TERMS */
};
typedef VECTOR(struct term_hit) term_hit_list;

struct window {
    uint32_t start, end; /* token positions */
    uint32_t gaps;       /* the positions in it that no hit takes */
    uint32_t term_count;
    uint32_t ordered; /* how many hits come right after a hit of the term before theirs */
};

/* Returns the window that has every term of `hits`, which are in order of position, with the fewest gaps; of
 * those, the first that is most in order. Without hits, it is zeroed. */
struct window window_find_best(const struct term_hit *hits, size_t count);
