/* A line query: free text as a sequence of weighted terms. A term is one part of an identifier, so it takes
 * one token position. The query is for one thread, and owns its strings. */
#pragma once

#include "index/query/corpus.h"

/* The terms of a longer text are left out. */
enum { MAX_LINE_TERMS = 64 };

/* A set of a query's terms: bit i stands for terms[i]. */
typedef uint64_t term_set;
#define TERM_BIT(index) ((term_set)1 << (index))

/* The lowest term in a set, which must not be empty. */
static inline unsigned term_set_first(term_set set) {
    return (unsigned)__builtin_ctzll(set);
}

struct line_term {
    const char *folded, *typed;
    const char *signs; /* the punctuation typed before the term, without white space */
    double weight;     /* the parts of an identifier share its weight */
    double frequency;  /* how many files have the term */
};

/* A folded text to look up in the index: one or more terms that are spelled alike, or a whole compound. */
struct line_word {
    const char *text;
    size_t length;
    term_set terms;      /* the terms at which the word starts */
    uint32_t part_count; /* how many terms it takes from there */
    bool is_compound, is_prefix;
    double frequency; /* an estimate of how many files have the word */
};

struct line_query {
    struct line_term terms[MAX_LINE_TERMS];
    size_t term_count;
    const char *last_signs; /* the punctuation typed after the last term */
    term_set all;
    term_set follows;       /* the terms that were typed right after the term before */
    term_set opens, closes; /* the first parts of identifiers; their last parts */
    term_set numbers;       /* the terms that start with a digit */
    term_set required;      /* the terms of the phrases */
    term_set unfinished;    /* the last term, if it may be only the start of a word */
    term_set known;         /* the terms that some file is known to have. A search adds those that it meets */
    enum context context;   /* where such a text is likeliest: in code, or in a string */
    bool is_cut;            /* the text had too many terms */
    VECTOR(struct line_word *) words;
    struct table parts;  /* from folded text to the words that are neither compounds nor prefixes */
    string_list phrases; /* as tokens_fold_words() gives their parts; a phrase without words is as typed */
    struct arena arena;
};

/* `phrases` may be NULL. Time stamps and placeholders make no terms. */
void line_query_init(struct line_query *query, const struct corpus *corpus, const char *text,
                     const string_list *phrases);
void line_query_release(struct line_query *query);

double line_query_weigh(const struct line_query *query, term_set terms);
/* The term that the fewest files have, of a set that is not empty. */
unsigned line_query_rarest(const struct line_query *query, term_set terms);
/* Whether a text has every phrase. `masked` is the same text after placeholders_mask(). */
bool line_query_has_phrases(const struct line_query *query, const char *text, const char *masked);
