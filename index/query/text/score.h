/* Gives a file its score. docs/ranking.md has the formulas. */
#pragma once

#include "index/query/page_cursor.h"
#include "index/query/text/match/evaluate.h"

struct statistics statistics_gather(const struct evaluation *evaluation);

struct scoring {
    const struct evaluation *evaluation;
    const struct statistics *statistics;
    enum scorer scorer;
    double query_norm;
    VECTOR(double) idfs;
    bool has_other_words; /* than stop words, which then count for nothing in prose */
};

void scoring_init(struct scoring *scoring, const struct evaluation *evaluation,
                  const struct statistics *statistics, enum scorer scorer);
void scoring_release(struct scoring *scoring);

double scoring_score(const struct scoring *scoring, size_t number);
/* The same number, with every factor that went into it. */
const struct explanation *scoring_explain(const struct scoring *scoring, size_t number, struct arena *arena);
