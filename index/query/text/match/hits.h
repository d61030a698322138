/* Phrase and proximity matching: works out where a phrase query hits in one file, from the token positions of
 * its variants. */
#pragma once

#include "index/query/text/match/proximity.h"

/* Supplies one file's token positions. They are read only when needed, and only for the first of variants
 * that have the same token. */
struct position_source {
    /* Appends the variant's positions: in order if `sorted`, which costs more for a prefix. */
    void (*read)(void *context, size_t variant, bool sorted, position_list *positions);
    /* The cost of reading them; 0 only if the variant has none. */
    size_t (*size)(void *context, size_t variant);
    void *context;
};

/* The result and scratch space of hits_find(), for one thread. It keeps its memory from one file to the next.
 * Zeroed, it is ready. */
struct hit_finder {
    hit_list hits; /* the result */
    /* Private. */
    position_list positions;
    hit_list scratch, sequence, next;
    VECTOR(hit_list) words;
    VECTOR(struct ordered) order;
    VECTOR(uint64_t) marks; /* a bitset of positions */
    struct proximity proximity;
};

/* Replaces the finder's `hits` with the phrase query's hits in one file, in order. */
void hits_find(struct hit_finder *finder, const struct phrase_query *phrase_query,
               const struct position_source *source);
/* As hits_find(), in a text that was tokenized in memory. */
void hits_find_in_tokens(struct hit_finder *finder, const struct phrase_query *phrase_query,
                         const struct tokens *tokens);
void hit_finder_release(struct hit_finder *finder);
