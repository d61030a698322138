/* Keeps the best names of a symbol search, and turns them into its ordered hits. */
#pragma once

#include "index/base/table.h"
#include "index/query/symbol/query.h"

/* One entry of a segment. What it points to must outlive the collection. */
struct finding {
    const struct segment_view *view;
    const struct shelf *shelf;
    size_t source;
    const char *container;
    struct cursor occurrences;
};

/* Zero it and set `limit`. */
struct best {
    size_t limit; /* 0 for none */
    /* Each group is one name at one rank. `limit` of them are enough, since each gives at least a hit. */
    VECTOR(struct group *) heap; /* the worst is first */
    struct table groups;
};

/* A rank below this cannot be among the best. */
uint64_t best_threshold(const struct best *best);
/* The finding must have an occurrence that is not dead. */
void best_offer(struct best *best, uint64_t rank, const char *name, size_t length,
                const struct finding *finding);
enum tier best_tier(const struct best *best);
/* Among equals, every name is listed once before any is listed twice, and nearer the root comes first. */
void best_list(struct best *best, struct symbol_hits *hits);
/* Leaves it empty, with its limit. */
void best_release(struct best *best);
