/* What one symbol search knows of one segment: which files pass its filters, which blocks could hold a match,
 * and how much nearness and picks can add in each block. Most of it is worked out when it is first needed. */
#pragma once

#include "index/query/rank/signals.h"
#include "index/query/symbol/prefilter.h"

struct segment_scan {
    struct searched_segment searched; /* in its view, the files that fail the filters are dead */
    uint64_t *visited;                /* a bitset of the blocks that have been read */
    uint64_t live_ranges;             /* the slot ranges in which a file passes the filters */
    int max_bonus;                    /* that nearness and picks can add */
    /* Private. */
    int range_bonuses[SLOT_RANGES], min_bonus;
    uint64_t bonus_ranges; /* those whose bonus is above the minimum */
    uint64_t *prefiltered[MAX_READINGS][PREFILTER_COUNT];
    uint64_t scope_ranges[MAX_READINGS];
    bool has_scope_ranges[MAX_READINGS];
};

void segment_scan_init(struct segment_scan *scan, const struct searched_segment *searched,
                       const struct symbol_query *query);
/* Call when the query's readings have changed. */
void segment_scan_forget_readings(struct segment_scan *scan);
void segment_scan_release(struct segment_scan *scan);

/* prefilter_run() for the reading at `index`. The scan owns the result. */
const uint64_t *segment_scan_prefilter(struct segment_scan *scan, const struct symbol_query *query,
                                       unsigned index, enum prefilter prefilter);
/* The slot ranges that have a file whose path has all the scope words of the reading at `index`. */
uint64_t segment_scan_scope_ranges(struct segment_scan *scan, const struct symbol_query *query,
                                   unsigned index);

/* The most that nearness and picks can add to a symbol in some slot ranges. */
static inline int segment_scan_bonus(const struct segment_scan *scan, uint64_t ranges) {
    if (ranges == UINT64_MAX)
        return scan->max_bonus;
    int bonus = scan->min_bonus;
    for (ranges &= scan->bonus_ranges; ranges; ranges &= ranges - 1)
        bonus = MAXIMUM(bonus, scan->range_bonuses[__builtin_ctzll(ranges)]);
    return bonus;
}
