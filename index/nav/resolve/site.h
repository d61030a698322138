/* A site: a name at the place where it is written, and what the code around it says about what it can refer
 * to. */
#pragma once

#include "index/nav/resolve/navigator.h"

struct site {
    const char *name; /* NULL if there is no name at that place */
    size_t start, end;
    size_t index;     /* the name's lexeme; NO_LEXEME in a comment, or for a request by name */
    size_t qualifier; /* the lexeme before the name's dot, arrow or double colon; else NO_LEXEME */
    bool is_member;   /* the name follows a dot or an arrow */
    bool is_key;      /* the name is a key, as x is in Point{x: 1} */
    bool is_called;
    kind_set tagged;       /* the kinds that a `struct` or the like before the name allows; else none */
    const char *container; /* for a request by a qualified name, the qualifier; else NULL */
};

/* The site of the name that a cursor at byte `offset` of the subject touches. In a string, the site has no
 * name. */
struct site site_at(struct navigator *navigator, size_t offset);
/* The site of the subject's word at lexeme `index`. */
struct site site_of(struct navigator *navigator, size_t index);
