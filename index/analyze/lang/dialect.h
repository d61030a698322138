/* Dialects: the traits of each family of languages that navigation needs in order to read code without a
 * parser. names.h has the rules for their names. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum dialect_trait {
    DIALECT_BRACES = 1 << 0,              /* braces, and not indentation, mark blocks */
    DIALECT_PREPROCESSOR = 1 << 1,        /* it has C's preprocessor */
    DIALECT_SEMICOLONS = 1 << 2,          /* a line's end never ends a statement */
    DIALECT_BARE_MEMBERS = 1 << 3,        /* a method can name its object's members without `this` */
    DIALECT_PROSE = 1 << 4,               /* prose or data: its words are no references to code */
    DIALECT_ARROW_MEMBERS = 1 << 5,       /* a->b */
    DIALECT_FAT_LAMBDAS = 1 << 6,         /* a => b */
    DIALECT_THIN_LAMBDAS = 1 << 7,        /* a -> b */
    DIALECT_ASSIGNMENT_BINDS = 1 << 8,    /* a = b makes a local of the whole function */
    DIALECT_PATTERNS = 1 << 9,            /* Rust's patterns bind lower-case names, each time anew */
    DIALECT_PLAIN_METHODS = 1 << 10,      /* name(…) { always begins a function */
    DIALECT_SHORT_DECLARATIONS = 1 << 11, /* Go's a := b */
    DIALECT_FILE_MODULES = 1 << 12,       /* a file is a module, so a container is a class or a function */
};

/* Languages that can use each other's names share one dialect. The lists have spaces between their items. */
struct dialect {
    const char *languages, *extensions;
    unsigned traits;
    const char *binding_keywords; /* the words before a new local */
    const char *private_words; /* keywords that keep a definition to its file, where ctags does not say so */
};

/* The dialect of a language. Never NULL: an unknown or NULL language has a dialect without traits. */
const struct dialect *dialect_of(const char *language);
/* Whether the file at `other_path` is likely to be in `dialect`, that of the file at `own_path`, by their
 * extensions. */
bool dialect_covers(const struct dialect *dialect, const char *own_path, const char *other_path);
/* A number that is the same for languages which share names, and stable across runs. Never 0. `dialect` is
 * that of `language`. */
uint32_t dialect_hash(const struct dialect *dialect, const char *language);
