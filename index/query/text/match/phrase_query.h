/* A probe is a sequence of words to look for, spelled out as the tokens that can stand for them. It is
 * run the same way on stored positions and on those of a text that was tokenized just now. */
#pragma once

#include "index/analyze/tokens.h"
#include "index/store/text/positions.h"

/* How good a hit is, worst first. Running text has only parts and wholes. */
enum grade {
    GRADE_PART,
    GRADE_DECLARED,   /* the whole name of a prototype */
    GRADE_OTHER_CASE, /* the whole name of a definition, cased unlike the query */
    GRADE_WHOLE,
    GRADE_COUNT
};

struct variant {
    const char *token;
    size_t length;
    bool is_prefix;
    enum grade grade;
    bool compound; /* it stands at the first of several positions */
    /* A phrase may have one word a thousand times. Its positions are fetched once, for the first. */
    size_t first_alike;
    bool repeats; /* it is the first of several */
};

/* A stretch of a probe's variants. */
struct choice {
    size_t first, count;
};

/* A word is found as one of its `wholes`, or as its `parts` in a row. */
struct phrase_word {
    struct choice wholes, ends; /* the latter mark where humped compounds end */
    struct choice *parts;
    size_t part_count;
    uint32_t plain_span; /* the positions of a compound that has no hump */
};

enum { PHRASE_IN_ORDER = -1 };

struct phrase_query {
    VECTOR(struct variant) variants;
    VECTOR(struct phrase_word) words;
    int64_t distance; /* PHRASE_IN_ORDER for a phrase; else the other positions allowed among the words */
    bool of_definitions;
    struct choice breaks; /* of prose, which no proximity crosses */
    /* It is for a compound as a part of longer names, and matters only in files whose text has it so. Mostly
     * there is none, which spares reading the names that have each of its parts. */
    bool follows_parts;
    bool approximate; /* it is another spelling than the one typed */
};

struct phrase_request {
    const char *text;
    bool is_prefix;   /* its last word is */
    int64_t distance; /* as above */
    unsigned places;  /* a bit for each in which running text counts */
    bool wholes_only;
    bool definitions; /* whether they count */
    const struct prose_settings *prose;
};
typedef VECTOR(struct phrase_query) phrase_query_list;

/* Adds the probes for one spelling of a term. Their strings live in `arena`. */
void phrase_queries_compile(phrase_query_list *phrases, const struct phrase_request *request,
                            struct arena *arena);
void phrase_queries_release(phrase_query_list *phrases);

/* Whether each variant is a hit by itself, so that each can be searched for alone. */
bool phrase_query_is_simple(const struct phrase_query *phrase_query);
