/* Lexical scopes: which words introduce a local, and where each local is visible. ctags lists locals for few
 * languages and never gives a scope, so this goes by the code around each word. */
#pragma once

#include "index/nav/code/code.h"

/* A local binding: one parameter, local variable or label. Positions are indexes of lexemes. */
struct binding {
    size_t index; /* the lexeme that introduces the name */
    struct run scope;
    struct run item;  /* the declaration, which may tell the type */
    size_t hidden_to; /* up to this lexeme the name still means what it did before, as in `let x = x + 1` */
    enum kind kind;   /* a parameter, a local or a label */
};

/* Whether the word at lexeme `index` introduces a local. If so, fills in `binding`. */
bool scope_binds(const struct code *code, size_t index, struct binding *binding);

/* Every lexeme of a file that is one name, and the local bindings among them. */
struct name_uses {
    VECTOR(size_t) words;
    VECTOR(struct binding) bindings;
};

/* The caller releases the result. */
struct name_uses name_uses_find(const struct code *code, const char *name);
/* The binding that the word at lexeme `index` refers to; NULL if the word is not a local. */
const struct binding *name_uses_binding(const struct name_uses *name_uses, const struct code *code,
                                        size_t index);
void name_uses_release(struct name_uses *name_uses);
