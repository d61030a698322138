/* One term of a query, made ready to search, and what it found in each file. */
#pragma once

#include "index/query/corpus.h"
#include "index/query/syntax/tree.h"
#include "index/query/text/match/hits.h"
#include "index/query/text/match/metadata_hits.h"

/* What the kind:, in: and section: filters beside a term hold it to. Zeroed, it holds to nothing. */
struct restriction {
    bool by_kind, by_context;
    kind_set kinds;
    unsigned contexts; /* a bit each */
    const struct section_rule *sections;
};

/* A term's hits of one sort in one file. */
struct term_freq {
    uint32_t next; /* one more than the index of the file's next tally, or 0 */
    uint32_t count;
    uint32_t first, first_end; /* of the first hit: its positions or, for a regex, its bytes */
    uint8_t column, grade;
    bool approximate;
    float emphasis; /* the highest boost that a document gives one of them, less 1 */
};

/* False, and nothing changes, unless they are of one sort. */
static inline bool term_freq_absorb(struct term_freq *term_freq, const struct term_freq *added) {
    if (term_freq->column != added->column || term_freq->grade != added->grade ||
        term_freq->approximate != added->approximate)
        return false;
    term_freq->count += added->count;
    term_freq->emphasis = MAXIMUM(term_freq->emphasis, added->emphasis);
    if (added->first < term_freq->first) {
        term_freq->first = added->first;
        term_freq->first_end = added->first_end;
    }
    return true;
}

struct term_query {
    const struct node *node;
    struct restriction restriction;
    double boost;     /* its own, times those of the groups around it */
    bool positive;    /* it is not under a `not`, so it is scored and shown */
    unsigned repeats; /* how often the query has it */
    kind_set named;   /* the kinds that it prefers */
    bool has_capitals, is_stop_word;
    const struct corpus *corpus;
    struct emphasis emphasis;

    phrase_query_list phrases;
    struct regex *regex; /* in place of probes: the files are scanned */
    struct regex *own_regex;
    struct arena arena;

    VECTOR(struct term_freq) term_freqs;
    uint32_t *heads; /* for each file, as `next` above */
    file_set found;
    file_set tried;   /* the files with tallies and, for a regex, all that it has been run on */
    size_t frequency; /* of files in `found` */
};

/* `node` must outlive it. */
struct term_query *term_query_create(const struct node *node, const struct restriction *restriction,
                                     struct corpus *corpus);
void term_query_destroy(struct term_query *term_query);

/* For a term with probes: finds it in every file. */
void term_query_search(struct term_query *term_query, const struct corpus *corpus);
/* For a regex: finds it in those of `files` that it has not been tried on. */
void term_query_scan(struct term_query *term_query, struct corpus *corpus, const uint64_t *files);

/* For those two: counts hits in a file; and then decides whether they make it a match. */
void term_query_add_term_freq(struct term_query *term_query, size_t number, struct term_freq added);
void term_query_settle(struct term_query *term_query, size_t number);

/* Whether its restriction lets these hits count. */
bool term_query_allows_term_freq(const struct term_query *term_query, size_t number,
                                 const struct term_freq *term_freq);
bool term_query_wants_definitions_only(const struct term_query *term_query);
bool term_query_allows_context(const struct term_query *term_query, enum context context);
bool term_query_is_filter(const struct term_query *term_query, enum filter filter);
/* Whether it counts this definition, and how well it fits. */
bool term_query_matches_symbol(const struct term_query *term_query, const struct symbol *symbol,
                               struct hit_finder *finder, enum grade *grade);
/* Orders a file's hits by how much a reader wants to see them; at least 1. */
unsigned term_query_term_freq_merit(const struct term_query *term_query, const struct term_freq *term_freq);

/* Among a file's definitions, or in its contents; NULL if there is none. */
const struct term_freq *term_query_best_term_freq(const struct term_query *term_query, size_t number,
                                                  bool of_definitions);

/* Declares `tally`. */
#define FOR_EACH_TERM_FREQ(term_query, number)                                                               \
    for (const struct term_freq *term_freq = term_query_term_freq(term_query, (term_query)->heads[number]);  \
         term_freq; term_freq = term_query_term_freq(term_query, term_freq->next))

static inline const struct term_freq *term_query_term_freq(const struct term_query *term_query,
                                                           uint32_t link) {
    return link ? &term_query->term_freqs.items[link - 1] : NULL;
}
