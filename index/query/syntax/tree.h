/* A parsed query. docs/query-language.md gives the language. */
#pragma once

#include "index/analyze/lang/kind.h"
#include "index/analyze/lang/syntax.h"
#include "index/base/arena.h"
#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/regex/regex.h"

enum node_type { NODE_AND, NODE_OR, NODE_NOT, NODE_TERM, NODE_FILTER };

enum form { FORM_WORD, FORM_PREFIX, FORM_FUZZY, FORM_PHRASE, FORM_NEAR, FORM_REGEX };

enum filter {
    FILTER_LANGUAGE,
    FILTER_FILE,
    FILTER_PATH,
    FILTER_KIND,
    FILTER_IN,
    FILTER_DEF,
    FILTER_REF,
    /* These four find notes. */
    FILTER_SECTION,
    FILTER_META,
    FILTER_HISTORY,
    FILTER_AUTHOR,
    /* The rest compare. */
    FILTER_DATE,
    FILTER_INDEXED,
    FILTER_SIZE,
    FILTER_COUNT
};

enum comparison {
    COMPARE_EQUAL,
    COMPARE_BELOW,
    COMPARE_AT_MOST,
    COMPARE_ABOVE,
    COMPARE_AT_LEAST,
    COMPARE_COUNT
};

struct node {
    enum node_type type;
    double boost;
    struct node *children, *next; /* the first child; the next sibling */

    /* For a term or a filter: its text without quotes, escapes or signs, and where that stands in the query.
     */
    enum form form;
    const char *text;
    size_t start, end;
    unsigned distance;   /* for FORM_NEAR */
    struct regex *regex; /* for FORM_REGEX */
    bool names_kind;     /* as function:foo does */
    enum kind kind;      /* that it names, or that kind: asks for */

    enum filter filter;
    const char *field;          /* meta.NAME, in lower case */
    enum context context;       /* for in: */
    enum comparison comparison; /* for dates and sizes */
    int64_t min, max;           /* the nanoseconds or bytes that pass, both included */

    struct term_query *term_query;       /* the evaluator's, for a term, def: or ref: */
    struct metadata_hits *metadata_hits; /* the same, for the filters that find those */
};

struct query_tree {
    struct node *root;
    struct arena arena;
    struct regex **regexes;
    size_t regex_count;
};

/* ERROR_INVALID has the column, and says what was expected there. Release the tree even then. */
bool tree_parse(struct query_tree *tree, const char *query, struct error *error);
void tree_release(struct query_tree *tree);

/* Appends a query that parses to the same tree. */
void node_print(struct buffer *out, const struct node *node);

extern const char *const filter_names[FILTER_COUNT];
extern const char *const comparison_signs[COMPARE_COUNT];
