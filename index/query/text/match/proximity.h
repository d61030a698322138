/* Proximity matching: finds where the words of a phrase lie within its slop of each other, in any order. */
#pragma once

#include "index/query/text/match/phrase_query.h"

/* Scratch space for one thread. Zeroed, it is ready. */
struct proximity {
    VECTOR(struct proximity_word) words;
    VECTOR(struct hit_use) uses;
    VECTOR(struct pick) picks;
};

/* Each hit of each word opens a window, in which every other word takes its nearest hit that is still free.
 * The window matches if the positions that none of these covers are within the slop, and it crosses none of
 * `breaks`.
 *
 * `words` has the hits of each word in order, under the index of the first word like it. Each of these lists
 * is replaced by its hits that are in a match. Their `count` is how many matches they open, and one that
 * opens a match has the worst grade in it. */
void proximity_match(struct proximity *proximity, const struct phrase_query *phrase_query, hit_list *words,
                     const hit_list *breaks);
void proximity_release(struct proximity *proximity);
