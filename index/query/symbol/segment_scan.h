/* What one symbol search knows of one segment: which files pass its filters, which blocks could hold a match,
 * and how much nearness and picks can add in each block. Most of it is worked out when it is first needed. */
#pragma once

#include "index/query/symbol/match_signal.h"
#include "index/query/symbol/prefilter.h"

/* A partition that the query allows. */
struct scored_partition {
    struct segment_scan *scan;
    const struct partition *partition;
    struct signals signals;
    int points; /* the sum of the signals */
};

struct segment_scan {
    struct searched_segment searched; /* in its view, the files that fail the filters are dead */
    uint64_t *visited;                /* a bitset of the blocks that have been read */
    uint64_t live_ranges;             /* the slot ranges in which a file passes the filters */
    int max_bonus;                    /* that nearness and picks can add */
    VECTOR(struct scored_partition) partitions;
    int max_points; /* that the signals other than the match can add up to */
                    /* Private. */
    int range_bonuses[SLOT_RANGES], min_bonus;
    uint64_t bonus_ranges; /* those whose bonus is above the minimum */
    int *group_bounds; /* for each group of 64 blocks, the most that the signals other than the match can add
                          up to */
    struct block_set prefiltered[MAX_READINGS][PREFILTER_COUNT];
    int *scope_points[MAX_READINGS]; /* for each slot range, the best of match_path_scope() */
};

/* The scan must not move afterwards. */
void segment_scan_init(struct segment_scan *scan, const struct searched_segment *searched,
                       const struct symbol_query *query);
/* Selects the partitions to scan: those of `kinds` that the query allows. Call it before the first pass, and
 * again when the query's readings have changed. */
void segment_scan_select(struct segment_scan *scan, const struct symbol_query *query, kind_set kinds);
void segment_scan_release(struct segment_scan *scan);

/* prefilter_run() for the reading at `index`, on the groups of blocks in which the signals other than the
 * match can add up to `needed`, and a prior can reach `min_prior`. The scan keeps the result for later calls,
 * which must not need groups that an earlier one left out. */
struct block_set segment_scan_prefilter(struct segment_scan *scan, const struct symbol_query *query,
                                        unsigned index, enum prefilter prefilter, int needed, int min_prior);
/* An upper bound of match_path_scope() for the reading at `index`, over the files in some slot ranges. */
int segment_scan_scope_points(struct segment_scan *scan, const struct symbol_query *query, unsigned index,
                              uint64_t ranges);

/* The most that nearness and picks can add to a symbol in some slot ranges. */
static inline int segment_scan_bonus(const struct segment_scan *scan, uint64_t ranges) {
    if (ranges == UINT64_MAX)
        return scan->max_bonus;
    int bonus = scan->min_bonus;
    for (ranges &= scan->bonus_ranges; ranges; ranges &= ranges - 1)
        bonus = MAXIMUM(bonus, scan->range_bonuses[__builtin_ctzll(ranges)]);
    return bonus;
}
