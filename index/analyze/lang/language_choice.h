/* A set of languages, as a setting gives it. */
#pragma once

#include <stdbool.h>

/* Zeroed, it has them all. */
struct language_choice {
    bool off;             /* for every language but these: */
    char exceptions[256]; /* names or extensions, with spaces between */
};

static inline bool language_choice_is_empty(const struct language_choice *choice) {
    return choice->off && !*choice->exceptions;
}
