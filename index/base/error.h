/* The one error convention: a function that can fail returns false or NULL and fills in an error. */
#pragma once

#include <stdbool.h>

enum error_code {
    ERROR_NONE,
    ERROR_FAILED,  /* the system, or a program that we run, failed */
    ERROR_INVALID, /* the caller's input is wrong */
    ERROR_DAMAGED, /* stored data is not what we wrote; a rebuild repairs it */
    ERROR_CANCELLED,
};

struct error {
    enum error_code code;
    char message[512];
    unsigned column;      /* where in a query the error is, in characters from 1; else 0 */
    bool is_out_of_space; /* a disk or a quota is full */
};

/* Fills in `error`. A message that is too long is cut. */
void error_format(struct error *error, enum error_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Sets ERROR_FAILED, with the message "cannot ACTION SUBJECT: " and the text for errno. Preserves errno. */
void error_format_system(struct error *error, const char *action, const char *subject);

static inline bool error_false(void) {
    return false;
}

/* error_format() and error_format_system() as expressions that are false, for `return error_set(…)`. */
#define error_set(...) (error_format(__VA_ARGS__), error_false())
#define error_set_system(...) (error_format_system(__VA_ARGS__), error_false())
