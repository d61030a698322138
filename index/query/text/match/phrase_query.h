/* A phrase query is a sequence of one or more words to look for, each spelled out as the index tokens that
 * can stand for it. It runs the same way on stored postings and on a text that was tokenized in memory.
 * tokens.h describes the tokens. */
#pragma once

#include "index/analyze/tokens.h"
#include "index/store/text/positions.h"

/* How well a hit matches, worst first. Hits in running text are only ever parts or wholes. */
enum grade {
    GRADE_PART,
    GRADE_DECLARED,   /* the whole name of a prototype */
    GRADE_OTHER_CASE, /* the whole name of a definition, cased unlike the query */
    GRADE_WHOLE,
    GRADE_COUNT
};

/* One index token, or token prefix, that can stand for a word or for a part of one. */
struct variant {
    const char *token;
    size_t length;
    bool is_prefix;
    enum grade grade;
    bool compound; /* the token stands at the first of several positions */
    /* The index of the first variant with the same token. A phrase may have one word a thousand times, and
     * its positions are fetched only for the first. */
    size_t first_alike;
    bool repeats; /* this is the first of several variants with the same token */
};

/* A range of a phrase query's variants, any one of which will do. */
struct choice {
    size_t first, count;
};

/* One word of a phrase. It is found as one of its `wholes`, or as its `parts` in a row. */
struct phrase_word {
    struct choice wholes, ends; /* `ends` are the tokens that mark where camelCase compounds end */
    struct choice *parts;
    size_t part_count;
    uint32_t plain_span; /* how many positions the word takes as a compound that only underscores divide */
    size_t first_alike;  /* the index of the first word that has the same hits */
};

enum { PHRASE_IN_ORDER = -1 };

struct phrase_query {
    VECTOR(struct variant) variants;
    VECTOR(struct phrase_word) words;
    /* PHRASE_IN_ORDER for an exact phrase; else the slop: how many other positions may lie among the
     * words. */
    int64_t distance;
    /* The query searches the names of definitions, not running text. */
    bool of_definitions;
    struct choice breaks; /* the token for a break in prose, which no proximity match crosses */
    /* The query looks for a compound as a part of longer names, and so matters only in files whose text has
     * the compound as a part. Mostly there is no such file, which spares reading the names that have each of
     * its parts. */
    bool follows_parts;
    bool approximate; /* the query is for another spelling than the one typed */
};

/* One occurrence of a phrase query, or of one of its words. */
struct hit {
    token_position start;
    uint32_t span; /* in token positions */
    uint8_t grade; /* an enum grade */
    bool compound; /* the hit is a whole compound identifier, whose span may fall short of its end */
    /* How many matches start here. It is 0 for the later words of a proximity match, which are listed only to
     * be highlighted, and can be above 1 where a proximity query repeats a word. */
    uint16_t count;
};
typedef VECTOR(struct hit) hit_list;

/* What to compile into phrase queries. */
struct phrase_request {
    const char *text;
    bool is_prefix;   /* the last word is a prefix */
    int64_t distance; /* as in struct phrase_query */
    unsigned places;  /* a bit for each place (see tokens.h) in which running text counts */
    bool wholes_only;
    bool definitions; /* whether the names of definitions count */
    const struct prose_settings *prose;
};
typedef VECTOR(struct phrase_query) phrase_query_list;

/* Appends up to three phrase queries for one spelling of a term: for running text, for whole names of
 * definitions, and for parts of such names. Their strings live in `arena`. */
void phrase_queries_compile(phrase_query_list *phrases, const struct phrase_request *request,
                            struct arena *arena);
void phrase_queries_release(phrase_query_list *phrases);

/* Whether every occurrence of every variant is a hit by itself, so that postings need only be counted. */
bool phrase_query_is_simple(const struct phrase_query *phrase_query);
