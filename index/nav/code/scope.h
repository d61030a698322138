/* Locals: which words introduce one, and how far each is seen. ctags lists them for few languages and never
 * gives a scope, so this goes by the shape of the code around each word. */
#pragma once

#include "index/nav/code/code.h"

struct binding {
    size_t index; /* the lexeme that introduces it */
    struct run scope;
    struct run item;  /* its declaration, which may tell its type */
    size_t hidden_to; /* up to this lexeme, the name still means what it did before */
    enum kind kind;   /* a parameter, a local or a label */
};

/* Whether a word introduces a local. */
bool scope_binds(const struct code *code, size_t index, struct binding *binding);

/* Every place in a file's code where one name is written. */
struct namesakes {
    VECTOR(size_t) words;
    VECTOR(struct binding) bindings;
};

struct namesakes namesakes_find(const struct code *code, const char *name);
/* The local that one of the words means, or NULL. */
const struct binding *namesakes_binding(const struct namesakes *namesakes, const struct code *code,
                                        size_t index);
void namesakes_release(struct namesakes *namesakes);
