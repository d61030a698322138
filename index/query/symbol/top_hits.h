/* Keeps the best names of a symbol search, and turns them into its ordered hits. */
#pragma once

#include "index/base/table.h"
#include "index/query/symbol/query.h"

/* One entry of a segment. What it points to must outlive the collection. */
struct finding {
    const struct segment_view *view;
    const struct partition *partition;
    size_t source;
    const char *container;
    struct cursor occurrences;
};

/* Zero it and set `limit`. */
struct top_names {
    size_t limit; /* 0 for none */
    /* Each group is one name at one rank. `limit` of them are enough, since each gives at least a hit. */
    VECTOR(struct group *) heap; /* the worst is first */
    struct table groups;
};

/* A rank below this cannot be among the best. */
uint64_t top_names_threshold(const struct top_names *top_names);
/* The finding must have an occurrence that is not dead. */
void top_names_offer(struct top_names *top_names, uint64_t rank, const char *name, size_t length,
                     const struct finding *finding);
enum tier top_names_tier(const struct top_names *top_names);
/* Among equals, every name is listed once before any is listed twice, and nearer the root comes first. */
void top_names_list(struct top_names *top_names, struct symbol_hits *hits);
/* Leaves it empty, with its limit. */
void top_names_release(struct top_names *top_names);
