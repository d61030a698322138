/* The syntax tree of a query: parsing it, and printing it back. docs/query-language.md describes the
 * language. A tree owns its nodes, their texts and their regexes. */
#pragma once

#include "index/analyze/lang/kind.h"
#include "index/analyze/lang/syntax.h"
#include "index/base/arena.h"
#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/regex/regex.h"

enum node_type { NODE_AND, NODE_OR, NODE_NOT, NODE_TERM, NODE_FILTER };

/* How a value is written: foo, foo*, foo~, "a b", "a b"~3 or /regex/. */
enum form { FORM_WORD, FORM_PREFIX, FORM_FUZZY, FORM_PHRASE, FORM_NEAR, FORM_REGEX };

enum filter {
    FILTER_LANGUAGE,
    FILTER_FILE,
    FILTER_PATH,
    FILTER_KIND,
    FILTER_IN,
    FILTER_DEF,
    FILTER_REF,
    /* The next four search metadata; see metadata_hits.h. */
    FILTER_SECTION,
    FILTER_META,
    FILTER_HISTORY,
    FILTER_AUTHOR,
    /* The rest take a comparison, such as size>10. */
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

    /* For a term or a filter: its form, its text without quotes, escapes or signs, and the bytes of the query
     * that the text came from. */
    enum form form;
    const char *text;
    size_t start, end;
    unsigned distance;   /* for FORM_NEAR */
    struct regex *regex; /* for FORM_REGEX */
    bool names_kind;     /* the term names a kind, as function:foo does */
    enum kind kind;      /* the kind that the term names, or that a kind: filter asks for */

    enum filter filter;
    const char *field;          /* meta.NAME, in lower case */
    enum context context;       /* for in: */
    enum comparison comparison; /* for dates and sizes */
    int64_t min, max;           /* the range of nanoseconds or bytes that passes, inclusive */

    struct term_query *term_query;       /* set and owned by the evaluation, for a term, def: or ref: */
    struct metadata_hits *metadata_hits; /* set and owned by the evaluation, for a metadata filter */
};

struct query_tree {
    struct node *root;
    struct arena arena;
    struct regex **regexes;
    size_t regex_count;
};

/* Parses a query. A syntax error is ERROR_INVALID, with the column and what was expected there. Release the
 * tree even after a failure. */
bool tree_parse(struct query_tree *tree, const char *query, struct error *error);
void tree_release(struct query_tree *tree);

/* Appends the canonical text of a node, which parses back to the same tree. */
void node_print(struct buffer *out, const struct node *node);

extern const char *const filter_names[FILTER_COUNT];
extern const char *const comparison_signs[COMPARE_COUNT];
