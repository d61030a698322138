/* A set of languages, as a setting gives it. */
#pragma once

#include <stdbool.h>

/* A zeroed choice has every language. */
struct language_choice {
    bool off; /* whether languages are left out by default */
    /* The languages that `off` does not hold for: names or extensions, with spaces between. */
    char exceptions[256];
};

static inline bool language_choice_is_empty(const struct language_choice *choice) {
    return choice->off && !*choice->exceptions;
}
