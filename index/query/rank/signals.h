/* The score of a symbol, as a sum of named signals. All but the match and the repeat are worked out here, and
 * none of those depends on the text of the query. docs/ranking.md describes them. */
#pragma once

#include "index/query/rank/user_context.h"

enum signal {
    SIGNAL_MATCH,
    SIGNAL_KIND,
    SIGNAL_USE,
    SIGNAL_CENTRALITY,
    SIGNAL_VISIBILITY,
    SIGNAL_DECLARATION,
    SIGNAL_FILE_CLASS,
    SIGNAL_NEARNESS,
    SIGNAL_PICKS,
    SIGNAL_REPEAT,
    SIGNAL_COUNT
};

/* In thousandths of a point; see POINT. */
struct signals {
    int values[SIGNAL_COUNT];
};

int signals_sum(const struct signals *signals);
/* One factor for each signal, in points, below one for the whole score. They live in `arena`. */
const struct explanation *signals_explain(const struct signals *signals, struct arena *arena);

/* The signals that the symbols of a partition share. `named` is the kinds that the query puts first, or none.
 * A name that starts with an underscore or the like counts as private unless `wants_decorated`. */
struct signals signals_of_partition(const struct boosts *boosts, const struct partition *partition,
                                    kind_set named, bool wants_decorated);
/* The file class signal, but for the discount of a copy. */
int signal_of_file_class(const struct boosts *boosts, enum file_class file_class);

/* One segment, with all that the scores of its symbols depend on. */
struct searched_segment {
    struct segment_view view;
    size_t source;
    const struct boosts *boosts;
    const struct prior_table *priors;
    struct impacts impacts;
    const struct user_context *context;
};

/* Adds the signals of one occurrence, in the file at `path`: its prior, its nearness and its picks. Returns
 * the prior. */
struct prior signals_add_occurrence(struct signals *signals, const struct prior_table *priors,
                                    const struct user_context *context, const struct prior_subject *subject,
                                    const char *path);

/* A number of PRIOR_STEPS, such as an impact, in thousandths of a point. */
static inline int points_of_prior(int steps) {
    return steps * (POINT / PRIOR_STEPS);
}

/* What a symbol loses for coming after `earlier` others of its name. Fields lose most: a list of ten fields
 * of one name helps nobody, whereas ten overrides of a method may. */
int signal_of_repeat(size_t earlier, bool is_field);
