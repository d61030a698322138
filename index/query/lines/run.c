#include "index/query/lines/run.h"

#include <math.h>

/* How many positions a run may take, beyond one for each term. */
enum { SLACK = 16 };
/* How many terms one placeholder may stand for. */
enum { MAX_VALUE_TERMS = 12 };

/* What a term counts for as a part of a longer identifier, and as the start of a longer word. */
static const double part_share = 0.75, extended_share = 0.85;
/* What two neighbouring marks add, as shares of their mean weight: for being neighbours, for being in the
 * query's order, and for having the query's punctuation, or like the query none, between them. */
static const double near_share = 0.4, order_share = 0.3, signs_share = 0.35, space_share = 0.08;
static const double other_context_share = 0.975, prose_share = 0.96;

static double punctuation_share(const struct line_term *term) {
    return *term->signs ? signs_share : space_share;
}

/* Chooses which of its `free` terms a mark stands for: the next after the run's latest, else one that the
 * next mark follows. */
static unsigned choose_term(term_set free, term_set latest, const struct mark *next) {
    term_set later = free & ~(latest | (latest - 1)), leading = next ? free & next->terms >> 1 : 0;
    return term_set_first(free & latest << 1 ? latest << 1 : leading ? leading : later ? later : free);
}

static double term_weight(const struct line_query *query, const struct mark *mark, unsigned index) {
    const struct line_term *term = &query->terms[index];
    term_set bit = TERM_BIT(index);
    double share = (mark->whole & bit ? 1 : part_share) * (mark->extended & bit ? extended_share : 1);
    if (!(query->follows & bit) && *term->signs && mark->punctuated & bit)
        share += signs_share;
    if (index + 1 == query->term_count && mark->has_last_signs)
        share += signs_share;
    return share * term->weight;
}

/* A run as it grows. */
struct walk {
    struct run_match run;
    const struct mark *mark; /* the latest that stood for a term; NULL at first */
    unsigned term;
};

static void link_marks(const struct line_query *query, struct walk *walk, const struct mark *mark,
                       unsigned term) {
    uint32_t distance = MAXIMUM(mark->position - walk->mark->position, 1U);
    bool is_next = term == walk->term + 1 && query->follows & TERM_BIT(term),
         skips_value = term > walk->term && term - walk->term <= MAX_VALUE_TERMS + 1 &&
                       (mark->after_placeholder || distance > 1);
    double share = near_share + (is_next || skips_value ? order_share : 0);
    if (is_next && distance == 1 && mark->punctuated & TERM_BIT(term))
        share += punctuation_share(&query->terms[term]);
    if ((is_next && distance == 1) || (skips_value && mark->after_placeholder))
        walk->run.ordered |= TERM_BIT(term);
    walk->run.weight += share / distance * (query->terms[walk->term].weight + query->terms[term].weight) / 2;
}

struct run_match run_find_best(const struct line_query *query, const struct mark *marks, size_t count,
                               term_set available, uint32_t line, double wrap_share) {
    struct run_match best = {0};
    term_set required = query->required & available, present = 0;
    for (size_t i = 0; i < count; i++)
        present |= marks[i].terms;
    for (size_t first = 0; first < count && marks[first].line <= line; first++) {
        struct walk walk = {.run.first = first};
        for (size_t i = first; i < count && walk.run.terms != present &&
                               marks[i].position - marks[first].position < query->term_count + SLACK;
             i++) {
            term_set free = marks[i].terms & ~walk.run.terms;
            if (!free)
                continue;
            unsigned term =
                choose_term(free & required ? free & required : free, walk.mark ? TERM_BIT(walk.term) : 0,
                            i + 1 < count ? &marks[i + 1] : NULL);
            walk.run.weight += term_weight(query, &marks[i], term);
            if (walk.mark)
                link_marks(query, &walk, &marks[i], term);
            walk.run.terms |= TERM_BIT(term);
            walk.run.last = i;
            walk.mark = &marks[i];
            walk.term = term;
            double weight = walk.run.weight * (marks[i].line == marks[first].line ? 1 : wrap_share);
            if (weight > best.weight && marks[i].line >= line && !(required & ~walk.run.terms)) {
                best = walk.run;
                best.weight = weight;
            }
        }
    }
    return best;
}

double run_full_weight(const struct line_query *query, term_set terms) {
    double weight = 0;
    const struct line_term *before = NULL;
    for (; terms; terms &= terms - 1) {
        unsigned index = term_set_first(terms);
        const struct line_term *term = &query->terms[index];
        weight += term->weight;
        if (before)
            weight +=
                (near_share + order_share + punctuation_share(term)) * (before->weight + term->weight) / 2;
        else if (!index && *term->signs)
            weight += signs_share * term->weight;
        if (index + 1 == query->term_count && *query->last_signs)
            weight += signs_share * term->weight;
        before = term;
    }
    return weight;
}

double run_weight_bound(const struct line_query *query, term_set terms) {
    /* The terms at the ends of a run have one neighbour each. */
    double sum = 0, lightest = INFINITY;
    for (; terms; terms &= terms - 1) {
        double weight = query->terms[term_set_first(terms)].weight;
        sum += weight;
        lightest = MINIMUM(lightest, weight);
    }
    return sum + (near_share + order_share) * (sum - MINIMUM(lightest, sum));
}

double run_context_share(const struct line_query *query, enum context context, bool is_prose) {
    return is_prose ? prose_share : context == query->context ? 1 : other_context_share;
}
