#include "index/query/text/score.h"

#include "index/query/text/match/filter.h"
#include "index/query/text/nearness.h"
#include "index/settings/settings.h"

#include <assert.h>
#include <math.h>

/* What a hit on part of a word, or on another spelling, counts for in a term frequency. */
static const double part_share = 0.25, approximate_share = 0.25;

/* For the default scorer: the strength of a definition, by the grade of its best hit. */
static const double definition_strengths[GRADE_COUNT] = {
    [GRADE_PART] = 0.15, [GRADE_DECLARED] = 0.5, [GRADE_OTHER_CASE] = 0.97, [GRADE_WHOLE] = 1};
static const double wrong_case_strength = 0.45; /* for GRADE_OTHER_CASE, when the query has capitals */
static const double local_strength = 0.6, approximate_strength = 0.4;
static const double name_strength = 0.45, name_part_strength = 0.2;
static const double weaker_field_share = 0.15, secondary_share = 0.95;
/* In either scorer, the factors for a file outside the workspace or in an archive, and for one in a binary.
 * They keep the best such hit below a variable of the workspace's own. */
static const double outside_share = 0.4, compiled_share = 0.25;
static const double saturation = 1.2, length_influence = 0.75; /* BM25's k1 and b */
/* Nearness, in units of the boost of contents: what two neighbouring words add, and the number of words from
 * which that grows no more. Then what one gap takes away, and the share that depends on the words' order. */
static const double pair_strength = 1.5, max_near_words = 5, gap_cost = 0.5, order_share = 0.15;

struct statistics statistics_gather(const struct evaluation *evaluation) {
    const struct corpus *corpus = evaluation->corpus;
    double files = (double)corpus->live_count;
    struct statistics statistics = {
        files, corpus->total_length ? (double)corpus->total_length / files : 1, {0}};
    for (size_t i = 0; i < evaluation->term_queries.count; i++)
        vector_push(&statistics.frequencies, (double)evaluation->term_queries.items[i]->frequency);
    return statistics;
}

void scoring_init(struct scoring *scoring, const struct evaluation *evaluation,
                  const struct statistics *statistics, enum scorer scorer) {
    assert(statistics->frequencies.count == evaluation->term_queries.count);
    *scoring = (struct scoring){evaluation, statistics, scorer, 0, {0}, 0};
    for (size_t i = 0; i < evaluation->term_queries.count; i++) {
        const struct term_query *term_query = evaluation->term_queries.items[i];
        double idf = log(statistics->files / (statistics->frequencies.items[i] + 1)) + 1;
        vector_push(&scoring->idfs, idf);
        scoring->query_norm += term_query->positive ? term_query->repeats * idf * idf : 0;
        scoring->has_other_words |= term_query->positive && !term_query->is_stop_word;
    }
    scoring->query_norm = sqrt(scoring->query_norm);
}

void scoring_release(struct scoring *scoring) {
    vector_release(&scoring->idfs);
}

/* A term's hits in one column of one file. */
struct field_score {
    unsigned column;
    double frequency, best_strength, markup_boost;
    bool whole;
    double boost, norm, weight;
};

struct term_score {
    struct field_score fields[COLUMN_COUNT];
    size_t field_count;
    double weight;
};

static double strength_of(const struct term_query *term_query, const struct term_freq *term_freq) {
    double strength = term_freq->approximate ? approximate_strength : 1;
    if (term_freq->column < COLUMN_FIRST_KIND)
        return strength * (term_freq->grade == GRADE_PART ? name_part_strength : name_strength);
    enum kind kind = (enum kind)(term_freq->column - COLUMN_FIRST_KIND);
    if (kind_is_local(kind) && !(term_query->named & KIND_BIT(kind)))
        strength *= local_strength;
    return strength * (term_freq->grade == GRADE_OTHER_CASE && term_query->has_capitals
                           ? wrong_case_strength
                           : definition_strengths[term_freq->grade]);
}

static void sum_term_freqs(struct term_score *term, const struct term_query *term_query, size_t doc_id) {
    term->field_count = 0;
    FOR_EACH_TERM_FREQ (term_query, doc_id) {
        /* Keep the fields in order of column, so that a sum does not depend on the order in which hits were
         * found. */
        size_t index = 0;
        while (index < term->field_count && term->fields[index].column < term_freq->column)
            index++;
        struct field_score *field = &term->fields[index];
        if (index == term->field_count || field->column != term_freq->column) {
            memmove(field + 1, field, (term->field_count++ - index) * sizeof *field);
            *field = (struct field_score){.column = term_freq->column};
        }
        double strength = strength_of(term_query, term_freq);
        field->frequency += term_freq->count * (term_freq->grade == GRADE_PART ? part_share : 1) *
                            (term_freq->approximate ? approximate_share : 1);
        field->best_strength = MAXIMUM(field->best_strength, strength);
        field->markup_boost = MAXIMUM(field->markup_boost, 1 + term_freq->extra_boost);
        field->whole |= term_freq->grade != GRADE_PART && !term_freq->approximate;
    }
}

static enum field field_of(unsigned column) {
    return column == COLUMN_CONTENTS ? FIELD_CONTENTS
           : column == COLUMN_NAME   ? FIELD_NAME
                                     : FIELD_DEFINITIONS;
}

static int boost_of(unsigned column) {
    return column == COLUMN_CONTENTS ? BOOST_CONTENTS
           : column == COLUMN_NAME   ? BOOST_FILE_NAME
                                     : (int)(column - COLUMN_FIRST_KIND);
}

/* The classic scorer's weight of a term: tf-idf, summed over the fields. */
static void weigh_classic(struct term_score *term, const struct doc_info *file, double idf) {
    for (struct field_score *field = term->fields; field < term->fields + term->field_count; field++) {
        field->norm = sqrt(MAXIMUM(file->lengths[field_of(field->column)], 1U));
        field->weight = sqrt(field->frequency) * idf / field->norm * field->boost;
        term->weight += field->weight;
    }
}

/* The default scorer's weight of a term. The best definition or the file's name leads, however many others
 * the file has. Mentions add less than the step from one kind to the next, and any whole word outweighs any
 * number of parts. */
static void weigh_default(struct term_score *term, const struct doc_info *file, double average_length) {
    double best[FIELD_COUNT] = {0};
    for (struct field_score *field = term->fields; field < term->fields + term->field_count; field++) {
        field->norm = 1;
        field->weight = field->best_strength * field->boost;
        if (field->column == COLUMN_CONTENTS) {
            field->norm =
                1 - length_influence + length_influence * file->lengths[FIELD_CONTENTS] / average_length;
            field->weight =
                (field->whole + field->frequency / (field->frequency + saturation * field->norm)) / 2 *
                field->boost;
        }
        best[field_of(field->column)] = MAXIMUM(best[field_of(field->column)], field->weight);
    }
    double name = best[FIELD_NAME], definition = best[FIELD_DEFINITIONS];
    term->weight =
        MAXIMUM(name, definition) + weaker_field_share * MINIMUM(name, definition) + best[FIELD_CONTENTS];
}

/* Appends a factor to the details of `parent`, which may be NULL. With a NULL arena, does nothing. */
static struct explanation *add_factor(struct arena *arena, struct explanation *parent, const char *name,
                                      double value) {
    if (!arena)
        return NULL;
    struct explanation *added = arena_allocate(arena, sizeof *added),
                       **last = parent ? &parent->details : NULL;
    *added = (struct explanation){.name = arena_copy_text(arena, name), .value = value};
    while (last && *last)
        last = &(*last)->next;
    if (last)
        *last = added;
    return added;
}

static struct explanation *add_node_factor(struct arena *arena, struct explanation *parent, const char *label,
                                           const struct node *node, double value) {
    struct buffer name = {0};
    buffer_format(&name, "%s ", label);
    node_print(&name, node);
    struct explanation *added = add_factor(arena, parent, name.data, value);
    buffer_release(&name);
    return added;
}

static void explain_term(const struct scoring *scoring, size_t index, const struct term_score *term,
                         struct explanation *whole, struct arena *arena) {
    const struct term_query *term_query = scoring->evaluation->term_queries.items[index];
    add_factor(arena, whole, "tf_q", term_query->repeats);
    struct explanation *idf = add_factor(arena, whole, "idf", scoring->idfs.items[index]);
    add_factor(arena, idf, "files", scoring->statistics->files);
    add_factor(arena, idf, "df", scoring->statistics->frequencies.items[index]);
    add_factor(arena, whole, "norm_q", scoring->query_norm);
    add_factor(arena, whole, "boost_q", term_query->boost);
    struct explanation *weight = add_factor(arena, whole, "weight", term->weight);
    for (const struct field_score *field = term->fields; field < term->fields + term->field_count; field++) {
        struct explanation *detail =
            add_factor(arena, weight, boosts_name(boost_of(field->column)), field->weight);
        add_factor(arena, detail, "tf_d", field->frequency);
        if (scoring->scorer == SCORER_CLASSIC || field->column == COLUMN_CONTENTS)
            add_factor(arena, detail, "norm_d", field->norm);
        if (scoring->scorer == SCORER_DEFAULT)
            add_factor(arena, detail, field->column == COLUMN_CONTENTS ? "whole" : "strength",
                       field->column == COLUMN_CONTENTS ? field->whole : field->best_strength);
        add_factor(arena, detail, "boost", field->boost);
    }
}

/* The file that is being scored. */
struct subject {
    size_t doc_id;
    const struct doc_info *file;
    const struct boosts *boosts;
};

static double score_term(const struct scoring *scoring, size_t index, const struct subject *subject,
                         struct explanation *parent, struct arena *arena) {
    const struct term_query *term_query = scoring->evaluation->term_queries.items[index];
    struct term_score term;
    term.weight = 0;
    sum_term_freqs(&term, term_query, subject->doc_id);
    for (size_t i = 0; i < term.field_count; i++)
        term.fields[i].boost =
            boosts_weigh(subject->boosts, boost_of(term.fields[i].column), term_query->named) *
            term.fields[i].markup_boost;
    if (scoring->scorer == SCORER_CLASSIC)
        weigh_classic(&term, subject->file, scoring->idfs.items[index]);
    else
        weigh_default(&term, subject->file, scoring->statistics->average_length);
    double score = sqrt(term_query->repeats) * scoring->idfs.items[index] / scoring->query_norm *
                   term_query->boost * term.weight;
    if (arena)
        explain_term(scoring, index, &term, add_node_factor(arena, parent, "term", term_query->node, score),
                     arena);
    return score;
}

/* What the nearness of the query's words adds to a file's score. */
static double score_nearness(const struct scoring *scoring, const struct subject *subject,
                             struct explanation *parent, struct arena *arena) {
    const struct evaluation *evaluation = scoring->evaluation;
    const struct window *window = evaluation_window(evaluation, subject->doc_id);
    if (!window)
        return 0;
    double query_weight = 0;
    for (size_t i = 0; i < evaluation->term_queries.count; i++) {
        const struct term_query *term_query = evaluation->term_queries.items[i];
        if (nearness_counts(term_query) && bitset_has(term_query->found, subject->doc_id))
            query_weight +=
                sqrt(term_query->repeats) * scoring->idfs.items[i] / scoring->query_norm * term_query->boost;
    }
    double pairs = MINIMUM(window->term_count, max_near_words) - 1,
           order = window->ordered / (window->term_count - 1.0),
           strength = pair_strength * pairs * pairs / (1 + gap_cost * window->gaps) *
                      (1 - order_share * (1 - order)),
           boost = subject->boosts->plain[BOOST_CONTENTS];
    struct explanation *nearness = add_factor(arena, parent, "nearness", query_weight * strength * boost);
    add_factor(arena, nearness, "weight_q", query_weight);
    struct explanation *details = add_factor(arena, nearness, "strength", strength);
    add_factor(arena, details, "words", window->term_count);
    add_factor(arena, details, "gaps", window->gaps);
    add_factor(arena, details, "order", order);
    add_factor(arena, nearness, "boost", boost);
    return query_weight * strength * boost;
}

static double score_file(const struct scoring *scoring, size_t doc_id, struct explanation *whole,
                         struct arena *arena) {
    const struct evaluation *evaluation = scoring->evaluation;
    struct subject subject = {doc_id, corpus_file(evaluation->corpus, doc_id),
                              corpus_part_of(evaluation->corpus, doc_id)->boosts};
    double score = 0, found = 0, terms = 0;
    for (size_t i = 0; i < evaluation->term_queries.count; i++) {
        const struct term_query *term_query = evaluation->term_queries.items[i];
        bool counts = term_query->positive &&
                      !(term_query->is_stop_word && scoring->has_other_words && subject.file->prose);
        terms += counts;
        if (counts && bitset_has(term_query->found, doc_id)) {
            score += score_term(scoring, i, &subject, whole, arena);
            found++;
        }
    }
    score += score_nearness(scoring, &subject, whole, arena);
    double coord = terms ? found / terms : 1;
    add_factor(arena, whole, "coord", coord);
    score *= coord;
    if (scoring->scorer == SCORER_DEFAULT && subject.file->file_class == FILE_CLASS_SECONDARY) {
        add_factor(arena, whole, "minor", secondary_share);
        score *= secondary_share;
    }
    for (size_t i = 0; i < evaluation->filters.count; i++) {
        const struct scored_filter *filter = &evaluation->filters.items[i];
        double added = bitset_has(filter->passed, doc_id)
                           ? filter->boost * subject.boosts->plain[filter_boost(filter->node)]
                           : 0;
        if (arena && added)
            add_node_factor(arena, whole, "filter", filter->node, added);
        score += added;
    }
    if (subject.file->file_class >= FILE_CLASS_ARCHIVED || subject.boosts->outside) {
        double share = subject.file->file_class == FILE_CLASS_BINARY ? compiled_share : outside_share;
        add_factor(arena, whole, "outside", share);
        score *= share;
    }
    /* Cap the score: boosts on nested groups multiply, and JSON has no infinity. */
    return score < 1e300 ? score : 1e300;
}

double scoring_score(const struct scoring *scoring, size_t doc_id) {
    return score_file(scoring, doc_id, NULL, NULL);
}

const struct explanation *scoring_explain(const struct scoring *scoring, size_t doc_id, struct arena *arena) {
    struct explanation *whole =
        add_factor(arena, NULL, scoring->scorer == SCORER_CLASSIC ? "classic score" : "score", 0);
    whole->value = score_file(scoring, doc_id, whole, arena);
    return whole;
}
