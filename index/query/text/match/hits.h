/* Works out where a probe hits in one file, from the positions of its variants. */
#pragma once

#include "index/query/text/match/phrase_query.h"

struct hit {
    token_position start;
    uint32_t span; /* in positions */
    uint8_t grade;
    bool compound; /* it is a whole compound whose span may fall short of its end */
    bool counts;   /* false for the later words of a proximity match, which are there to be shown */
};
typedef VECTOR(struct hit) hit_list;

/* Where positions come from. Only what is needed is read, and only for the first of variants that are alike.
 */
struct position_source {
    void (*read)(void *context, size_t variant, position_list *positions); /* appends, in order */
    size_t (*size)(void *context, size_t variant);                         /* 0 only if it has none */
    void *context;
};

/* Keeps its memory from one file to the next. Zeroed, it is ready. */
struct hit_finder {
    hit_list hits; /* the result */
    /* Private. */
    position_list positions;
    hit_list scratch, sequence, next;
    VECTOR(hit_list) words;
    VECTOR(struct ordered) order;
};

void hits_find(struct hit_finder *finder, const struct phrase_query *phrase_query,
               const struct position_source *source);
/* The same, on tokens that are not in the index. */
void hits_find_in_tokens(struct hit_finder *finder, const struct phrase_query *phrase_query,
                         const struct tokens *tokens);
void hit_finder_release(struct hit_finder *finder);
