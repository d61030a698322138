/* Scores runs: stretches of text in which a line query's terms occur. The same score serves token positions
 * from the postings, and the words of a line that has been read. docs/ranking.md has the formula. */
#pragma once

#include "index/query/lines/line_query.h"

/* One token of a text that stands for some of the query's terms. */
struct mark {
    uint32_t position;
    term_set terms;
    term_set whole;    /* those of `terms` whose identifier starts and ends as the token's does */
    term_set extended; /* those of `terms` that are only the start of the token */
    /* The postings do not tell the rest, which is then zero. */
    term_set punctuated; /* those of `terms` that have the same punctuation before them as the token */
    bool has_last_signs; /* the query's last punctuation follows the token */
    bool after_placeholder;
    uint32_t line, token; /* indexes for the caller */
};
typedef VECTOR(struct mark) mark_list;

struct run_match {
    double weight;      /* 0 if there is no match */
    size_t first, last; /* indexes of marks */
    term_set terms;
    term_set ordered; /* the terms that come right after the term before them, as in the query */
};

/* Finds the heaviest run of `marks`, which are in order of position, that reaches `line`. The run has all the
 * query's required terms among `available`. Crossing from one line to another multiplies its weight by
 * `wrap_share`. */
struct run_match run_find_best(const struct line_query *query, const struct mark *marks, size_t count,
                               term_set available, uint32_t line, double wrap_share);
/* The weight of a run that has these terms just as they were typed. */
double run_full_weight(const struct line_query *query, term_set terms);
/* The highest weight that a run of these terms can have, in any order, without regard to punctuation. */
double run_weight_bound(const struct line_query *query, term_set terms);

/* The factor for a run's context, or for prose. */
double run_context_share(const struct line_query *query, enum context context, bool is_prose);
