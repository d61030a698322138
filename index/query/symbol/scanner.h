/* A scanner runs the passes of a symbol search over its share of the segments, and keeps the best hits that
 * it meets. Several may run at once, each on one thread, and tell each other how good a hit has to be. */
#pragma once

#include "index/query/symbol/segment_scan.h"
#include "index/query/symbol/top_hits.h"

/* One tier of match, by one reading. */
struct pass {
    unsigned reading;
    enum tier tier;
    int max_points;      /* of the match signal, before the discount for length */
    unsigned traits;     /* that a partition needs to hold such a match */
    int min_prior;       /* that a symbol needs for such a match to count */
    int min_prior_ahead; /* the least of that, for this pass and those after it */
};

/* What the scanners of one search share. While they run, only the atomic members change. */
struct search_plan {
    struct symbol_query query;
    struct leniency leniency;
    VECTOR(struct pass) passes; /* the most promising first */
    /* Unless this is TIER_NONE, no hit is kept, and the first of this tier or better ends the run. */
    enum tier probed_tier;
    const atomic_bool *cancel;
    atomic_bool is_over;
    atomic_int threshold; /* the highest that any scanner has reached */
};

struct scanner {
    struct search_plan *plan;
    VECTOR(struct segment_scan *) scans;
    struct top_hits top;
    int stopped_at; /* the max_points of the pass during which the run was over; 0 if it went through all */
    /* Private. */
    VECTOR(struct candidate) candidates;
};

/* Runs the plan's passes on all blocks afresh. The argument is a struct scanner, so that a thread can start
 * here. */
void *scanner_run(void *context);
void scanner_release(struct scanner *scanner);
