/* Parses what the user typed into a symbol picker. Any text is a query, and may have several readings. */
#pragma once

#include "index/analyze/lang/kind.h"
#include "index/query/file_filters.h"
#include "index/query/symbol/match.h"

enum { MAX_QUALIFIERS = 8, MAX_SCOPE_WORDS = 3, MAX_READINGS = 12 };

/* One way to read the query. `C.m` may be a name with a dot in it, `m` within the container `C`, or `m` in a
 * file called `C`. `struct page` may be the words of a name, or a keyword and a name. */
struct reading {
    struct pattern pattern;
    /* As in C::m: each begins one of the names in the container, in order. */
    struct name_key qualifiers[MAX_QUALIFIERS];
    unsigned qualifier_count;
    /* As in `page mm_types`: each is a word of the container or of the path. */
    struct scope_word {
        const char *text;
        size_t length;
    } scope_words[MAX_SCOPE_WORDS];
    unsigned scope_word_count;
    kind_set kinds;   /* that a keyword or a pair of parentheses asks for; else all */
    unsigned letters; /* of the query, that a match of the whole name accounts for */
};

/* It is large, so keep it off small stacks. */
struct symbol_query {
    struct reading readings[MAX_READINGS];
    unsigned reading_count;
    kind_set preferred; /* by `function:foo`; may be none */
    kind_set allowed;   /* by `kind:function foo`; else all */
    struct file_filters filters;
    /* Private. */
    char *text;
    struct pattern bare; /* the name alone, without keywords and qualifiers */
};

void symbol_query_parse(struct symbol_query *query, const char *text);
void symbol_query_release(struct symbol_query *query);
/* For when nothing is found: looks for the name alone, of any kind and anywhere. False if that is no other
 * query. */
bool symbol_query_widen(struct symbol_query *query);
/* The minor kinds that the query does not name. */
kind_set symbol_query_fallback_kinds(const struct symbol_query *query);
/* Whether the user typed a name that starts with an underscore or the like. */
bool symbol_query_is_decorated(const struct symbol_query *query);
