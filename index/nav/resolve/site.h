/* A name where it is written, and what the code around it says of its meaning. */
#pragma once

#include "index/nav/resolve/navigator.h"

struct site {
    const char *name; /* NULL if there is none at that place */
    size_t start, end;
    size_t index;     /* its lexeme; NO_LEXEME in a comment, or for a request by name */
    size_t qualifier; /* the lexeme before its dot, arrow or double colon; else NO_LEXEME */
    bool is_member;   /* after a dot or an arrow */
    bool is_key;      /* as in Point{x: 1} */
    bool is_called;
    kind_set tagged; /* the kinds that a `struct` or the like before it allows; else none */
};

/* The name that a cursor at `offset` of the subject touches, unless that is in a string. */
struct site site_at(struct navigator *navigator, size_t offset);
struct site site_of(struct navigator *navigator, size_t index);
/* Of the stretch of name characters around `offset`. */
void site_bounds(const struct code *code, size_t offset, size_t *start, size_t *end);
