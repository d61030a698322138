/* The one error convention: a function that can fail returns false or NULL and fills in an error. */
#pragma once

#include <stdbool.h>

enum error_code {
    ERROR_NONE,
    ERROR_FAILED,  /* the system, or a program that we run, let us down */
    ERROR_INVALID, /* the caller's input is wrong */
    ERROR_DAMAGED, /* stored data is not what we wrote; a rebuild mends it */
    ERROR_CANCELLED,
};

struct error {
    enum error_code code;
    char message[512];
    unsigned column; /* of a query, in characters from 1; else 0 */
};

void error_format(struct error *error, enum error_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* ERROR_FAILED: "cannot ACTION SUBJECT: " and the text for errno. */
void error_format_system(struct error *error, const char *action, const char *subject);

static inline bool error_false(void) {
    return false;
}

/* The same as expressions that are false, for `return error_set(…)`. */
#define error_set(...) (error_format(__VA_ARGS__), error_false())
#define error_set_system(...) (error_format_system(__VA_ARGS__), error_false())
