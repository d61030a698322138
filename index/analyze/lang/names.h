/* Name rules: where a name starts and ends in each language, and whether its case matters. Any thread may
 * call these. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The sigils of all rules. */
#define NAME_SIGILS ".#"

enum name_trait {
    NAME_CASELESS = 1 << 0,
    NAME_OPERATORS = 1 << 1, /* `operator==` is a name */
    /* `$a-b`, `${a-b}` and `((a-b))` have two names, since only the names of commands have joiners. */
    NAME_PLAIN_VARIABLES = 1 << 2,
};

/* What a name may have besides letters, digits and underscores. A field that does not apply is NULL. */
struct name_rule {
    const char *languages;
    unsigned traits;
    const char *letters;  /* anywhere: the $ of `a$` */
    const char *prefixes; /* one at the start: `#priv` */
    const char *primes;   /* anywhere but at the start: `step'` */
    const char *suffixes; /* one at the end: `open?` */
    const char *joiners;  /* between letters, with spaces between the items: `build-all` */
    const char *sigils;   /* what ctags keeps before the name of a symbol: the dot of CSS's `.button` */
};

/* The rule of a language. Never NULL: an unknown or NULL language has the plain rule. */
const struct name_rule *name_rule_of(const char *language);
/* Whether a name may have anything but letters, digits and underscores. */
bool name_rule_has_signs(const struct name_rule *rule);

/* The functions below take a text of `length` bytes, and byte offsets in it. A number counts as a name. */

/* The end of the name that starts at `start`; `start` itself if none does. */
size_t name_skip(const struct name_rule *rule, const char *text, size_t length, size_t start);

struct name_bounds {
    size_t start, end;
};

/* The name that holds the byte at `offset`, or else one that ends there; else an empty one at `offset`. */
struct name_bounds name_around(const struct name_rule *rule, const char *text, size_t length, size_t offset);
/* The start of the name that is being typed at `offset`, which may so far be just `#` or `build-`. */
size_t name_typed_start(const struct name_rule *rule, const char *text, size_t offset);

/* Whether the `length` bytes at `written` spell `name`. */
bool name_is(const struct name_rule *rule, const char *written, size_t length, const char *name);
/* What follows the keyword in an operator's name, such as "==". NULL for any other name. */
const char *name_operator(const char *name);
/* Respells a name in place as ctags does: `operator==` becomes `operator ==`. `name` must have room for one
 * more byte. */
void name_normalize(char *name);
