#include "index/query/rank/signals.h"

#include "index/settings/settings.h"

#include <math.h>

enum {
    /* Above all other signals together, so that the kind which a query names comes first. */
    NAMED_KIND_BONUS = 200 * POINT,
    DECORATED_DISCOUNT = 3 * POINT / 2,
    DECLARATION_DISCOUNT = 4 * POINT,
    MAX_REPEAT_DISCOUNT = 24 * POINT,
};

int signals_sum(const struct signals *signals) {
    int sum = 0;
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++)
        sum += signals->values[signal];
    return sum;
}

const struct explanation *signals_explain(const struct signals *signals, struct arena *arena) {
    static const char *const names[SIGNAL_COUNT] = {"match",      "kind",        "use",        "centrality",
                                                    "visibility", "declaration", "file class", "nearness",
                                                    "picks",      "repeat"};
    struct explanation *factors = arena_allocate(arena, (SIGNAL_COUNT + 1) * sizeof *factors);
    factors[0] = (struct explanation){"score", (double)signals_sum(signals) / POINT, factors + 1, NULL};
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++)
        factors[signal + 1] =
            (struct explanation){names[signal], (double)signals->values[signal] / POINT, NULL,
                                 signal + 1 < SIGNAL_COUNT ? &factors[signal + 2] : NULL};
    return factors;
}

int signal_of_file_class(const struct boosts *boosts, enum file_class file_class) {
    static const int discounts[] = {[FILE_CLASS_SOURCE] = 0,
                                    [FILE_CLASS_SECONDARY] = 3 * POINT,
                                    [FILE_CLASS_ARCHIVED] = 7 * POINT,
                                    [FILE_CLASS_BINARY] = 12 * POINT};
    return -discounts[file_class] -
           (boosts->outside && file_class < FILE_CLASS_ARCHIVED ? discounts[FILE_CLASS_ARCHIVED] : 0);
}

struct signals signals_of_partition(const struct boosts *boosts, const struct partition *partition,
                                    kind_set named, bool wants_decorated) {
    double boost = fmin(fmax(boosts_weigh_symbol(boosts, (enum kind)partition->kind, named), 0.01), 1000);
    struct signals signals = {0};
    signals.values[SIGNAL_KIND] =
        (int)lround(4 * POINT * log2(boost)) + (named & KIND_BIT(partition->kind) ? NAMED_KIND_BONUS : 0);
    signals.values[SIGNAL_VISIBILITY] =
        (partition->traits & TRAIT_DECORATED) && !wants_decorated ? -DECORATED_DISCOUNT : 0;
    signals.values[SIGNAL_DECLARATION] = partition->traits & TRAIT_DECLARATION ? -DECLARATION_DISCOUNT : 0;
    signals.values[SIGNAL_FILE_CLASS] = signal_of_file_class(boosts, partition_file_class(partition));
    return signals;
}

struct prior signals_add_occurrence(struct signals *signals, const struct prior_table *priors,
                                    const struct user_context *context, const struct prior_subject *subject,
                                    const char *path) {
    struct prior prior = prior_of(priors, subject);
    signals->values[SIGNAL_USE] += points_of_prior(prior.use);
    signals->values[SIGNAL_CENTRALITY] += points_of_prior(prior.centrality);
    signals->values[SIGNAL_VISIBILITY] += points_of_prior(prior.visibility);
    signals->values[SIGNAL_FILE_CLASS] += points_of_prior(prior.copy);
    signals->values[SIGNAL_NEARNESS] += user_context_nearness(context, subject->file, path);
    signals->values[SIGNAL_PICKS] += user_context_picks(context, subject->file, subject->name_hash);
    return prior;
}

int signal_of_repeat(size_t earlier, bool is_field) {
    double discount = is_field ? 3.0 * (double)earlier : 2.5 * log2(1 + (double)earlier);
    return -(int)fmin(discount * POINT, MAX_REPEAT_DISCOUNT);
}
