/* What reading code by its names needs to know of each language. */
#pragma once

#include <stdbool.h>

enum dialect_trait {
    DIALECT_BRACES = 1 << 0,       /* they, and not indentation, mark its blocks */
    DIALECT_PREPROCESSOR = 1 << 1, /* C's */
    DIALECT_SEMICOLONS = 1 << 2,   /* a line's end never ends a statement */
    DIALECT_CASELESS = 1 << 3,
    DIALECT_BARE_MEMBERS = 1 << 4,        /* a method can name its object's members without `this` */
    DIALECT_PROSE = 1 << 5,               /* or data: its words are no references to code */
    DIALECT_ARROW_MEMBERS = 1 << 6,       /* a->b */
    DIALECT_FAT_LAMBDAS = 1 << 7,         /* a => b */
    DIALECT_THIN_LAMBDAS = 1 << 8,        /* a -> b */
    DIALECT_ASSIGNMENT_BINDS = 1 << 9,    /* a = b makes a local of the whole function */
    DIALECT_PATTERNS = 1 << 10,           /* Rust's: they bind lower-case names, each time anew */
    DIALECT_PLAIN_METHODS = 1 << 11,      /* name(…) { always begins a function */
    DIALECT_SHORT_DECLARATIONS = 1 << 12, /* Go's a := b */

};

/* Languages that can use each other's names share one. */
struct dialect {
    const char *languages, *extensions;
    unsigned traits;
    const char *letters;          /* in names, besides letters, digits and underscores */
    const char *binding_keywords; /* the words before a new local */
    const char *private_words;    /* those that keep a definition to its file, where ctags does not say so */
};

/* Never NULL. */
const struct dialect *dialect_of(const char *language);
/* Whether a file is likely to be in the dialect of another, by their paths. */
bool dialect_covers(const struct dialect *dialect, const char *own_path, const char *other_path);
