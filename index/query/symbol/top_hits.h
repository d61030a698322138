/* Keeps the best hits of a symbol search. A hit loses points for each better one of the same name, so a score
 * can fall as the search goes on; but the threshold, the score that a hit needs to be kept, only rises. */
#pragma once

#include "index/base/top_k.h"
#include "index/query/symbol/match_signal.h"

/* One occurrence of a symbol that matches. All that it points to but `name` must outlive the collection. */
struct scored_hit {
    int score; /* the sum of the signals */
    uint32_t slot;
    const char *name, *container;
    size_t name_length;
    const struct searched_segment *searched;
    const struct partition *partition;
    struct span span;
    bool is_field; /* as signal_of_repeat() takes it */
    struct reading_match match;
    struct signals signals;
    /* Private. */
    struct name_group *group;
};

struct top_hits {
    int threshold; /* INT32_MIN while there is room */
    /* Private. */
    size_t limit, next_cut;
    VECTOR(struct scored_hit) list;
    struct table groups;
    struct arena arena;
};

/* A limit of 0 keeps all. */
struct top_hits top_hits_create(size_t limit);
/* False if no hit of this name with at most this score would be kept. It spares working out the exact score.
 */
bool top_hits_may_keep(const struct top_hits *top, int max_score, const char *name, size_t length,
                       bool is_field);
/* The hit's repeat signal must be 0. */
void top_hits_offer(struct top_hits *top, const struct scored_hit *hit);
/* Offers all that another collection has. */
void top_hits_merge(struct top_hits *top, const struct top_hits *other);
/* Sets the repeat signals, and returns the best hits in order. They live as long as the collection. */
const struct scored_hit *top_hits_finish(struct top_hits *top, size_t *count);
void top_hits_release(struct top_hits *top);
