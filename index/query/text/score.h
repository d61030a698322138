/* Scores the files that match a query. docs/ranking.md has the formulas. */
#pragma once

#include "index/query/page_cursor.h"
#include "index/query/text/match/evaluate.h"

/* The corpus's present statistics. The caller releases their `frequencies`. */
struct statistics statistics_gather(const struct evaluation *evaluation);

struct scoring {
    const struct evaluation *evaluation;
    const struct statistics *statistics;
    enum scorer scorer;
    double query_norm;
    VECTOR(double) idfs;
    /* The query has terms other than stop words, so its stop words count for nothing in prose. */
    bool has_other_words;
};

/* `evaluation` and `statistics` must outlive the scoring. The statistics need a frequency for each term
 * query. */
void scoring_init(struct scoring *scoring, const struct evaluation *evaluation,
                  const struct statistics *statistics, enum scorer scorer);
void scoring_release(struct scoring *scoring);

double scoring_score(const struct scoring *scoring, size_t doc_id);
/* The value of scoring_score(), with every factor that went into it, allocated in `arena`. */
const struct explanation *scoring_explain(const struct scoring *scoring, size_t doc_id, struct arena *arena);
