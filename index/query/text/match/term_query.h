/* A term query: one term of a query (a word, prefix, fuzzy word, phrase or regex, or the value of def: or
 * ref:), compiled for searching, with its term frequencies in each file. It is for one thread, and borrows
 * its corpus. */
#pragma once

#include "index/query/corpus.h"
#include "index/query/syntax/tree.h"
#include "index/query/text/match/hits.h"
#include "index/query/text/match/markup_boosts.h"
#include "index/query/text/match/metadata_hits.h"

/* What the kind:, in: and section: filters beside a term restrict it to. Zeroed, it restricts nothing. */
struct restriction {
    bool by_kind, by_context;
    kind_set kinds;
    unsigned contexts; /* a bit for each enum context */
    const struct section_rule *sections;
};

/* A term frequency: how many hits a term has in one file with the same column, grade and exactness of
 * spelling. */
struct term_freq {
    uint32_t next; /* one more than the index of the file's next term_freq, or 0 */
    uint32_t count;
    uint32_t first, first_end; /* the first hit's range of token positions or, for a regex, of bytes */
    uint8_t column, grade;
    bool approximate;
    float extra_boost; /* the highest markup boost of any of the hits, less 1 */
};

/* Adds `added` to `term_freq`. Returns false, and changes nothing, unless the two agree in column, grade and
 * `approximate`. */
static inline bool term_freq_merge(struct term_freq *term_freq, const struct term_freq *added) {
    if (term_freq->column != added->column || term_freq->grade != added->grade ||
        term_freq->approximate != added->approximate)
        return false;
    term_freq->count += added->count;
    term_freq->extra_boost = MAXIMUM(term_freq->extra_boost, added->extra_boost);
    if (added->first < term_freq->first) {
        term_freq->first = added->first;
        term_freq->first_end = added->first_end;
    }
    return true;
}

struct term_query {
    const struct node *node;
    struct restriction restriction;
    double boost;     /* the term's own boost, times those of the groups around it */
    bool positive;    /* the term is not negated, so it is scored and shown */
    unsigned repeats; /* how often the query has the term */
    kind_set named;   /* the kinds that the term prefers, as function:foo does */
    bool has_capitals, is_stop_word;
    const struct corpus *corpus;
    struct markup_boosts markup_boosts;

    phrase_query_list phrases;
    struct regex *regex; /* if set, the files are scanned for it and there are no phrase queries */
    struct regex *own_regex;
    struct arena arena;

    VECTOR(struct term_freq) term_freqs;
    uint32_t *heads;  /* for each doc id, a link to its first term_freq, in the form of term_freq.next */
    file_set found;   /* the files that match the term */
    file_set tried;   /* the files with term frequencies and, for a regex, all that it has been run on */
    size_t frequency; /* the document frequency: how many files are in `found` */
};

/* Compiles the term in `node`, which must outlive the result. A fuzzy term with too many spellings marks the
 * corpus as incomplete. */
struct term_query *term_query_create(const struct node *node, const struct restriction *restriction,
                                     struct corpus *corpus);
void term_query_destroy(struct term_query *term_query);

/* Finds a term that has no regex in every live file. */
void term_query_search(struct term_query *term_query, const struct corpus *corpus);
/* Finds a regex term in those of `files` that it has not been tried on. */
void term_query_scan(struct term_query *term_query, struct corpus *corpus, const uint64_t *files);

/* For term_query_search() and term_query_scan(): records hits in a file, unless the restriction rules them
 * out. */
void term_query_add_hits(struct term_query *term_query, size_t doc_id, struct term_freq added);
/* Adds a file to `found` if its hits make it a match. Call it once, after all the file's hits are
 * recorded. */
void term_query_decide_match(struct term_query *term_query, size_t doc_id);

/* Whether the term's restriction lets these hits count. */
bool term_query_allows_hits(const struct term_query *term_query, size_t doc_id,
                            const struct term_freq *term_freq);
bool term_query_wants_definitions_only(const struct term_query *term_query);
bool term_query_allows_context(const struct term_query *term_query, enum context context);
/* Whether the term is the value of this filter, FILTER_DEF or FILTER_REF. */
bool term_query_is_filter(const struct term_query *term_query, enum filter filter);
/* Whether the term matches a definition's name. If so, `*grade` tells how well. `finder` is scratch space. */
bool term_query_matches_symbol(const struct term_query *term_query, const struct symbol *symbol,
                               struct hit_finder *finder, enum grade *grade);
/* How much a reader wants to see these hits, compared with others in the file. Higher is better; at least
 * 1. */
unsigned term_query_hit_priority(const struct term_query *term_query, const struct term_freq *term_freq);

/* The term's hits with the highest priority among a file's definitions, or in its contents; NULL if there are
 * none. */
const struct term_freq *term_query_best_hits(const struct term_query *term_query, size_t doc_id,
                                             bool of_definitions);

/* Loops over a file's term frequencies, in a variable named `term_freq`. */
#define FOR_EACH_TERM_FREQ(term_query, doc_id)                                                               \
    for (const struct term_freq *term_freq = term_freq_at(term_query, (term_query)->heads[doc_id]);          \
         term_freq; term_freq = term_freq_at(term_query, term_freq->next))

static inline const struct term_freq *term_freq_at(const struct term_query *term_query, uint32_t link) {
    return link ? &term_query->term_freqs.items[link - 1] : NULL;
}
