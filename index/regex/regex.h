/* Regular expressions over UTF-8 text, a line at a time, by PCRE2. One thread at a time may use each. */
#pragma once

#include "index/base/error.h"

#include <stddef.h>

struct regex;

enum regex_syntax { REGEX_PATTERN, REGEX_LITERAL };

/* ERROR_INVALID, with the byte of the pattern at fault in `*fault`. */
struct regex *regex_compile(const char *pattern, enum regex_syntax syntax, size_t *fault,
                            struct error *error);
void regex_destroy(struct regex *regex);

enum regex_outcome { REGEX_FOUND, REGEX_NOT_FOUND, REGEX_TOO_COSTLY };

struct regex_match {
    size_t start, end;
};

/* The first match that starts at or after `from` and lies within one line. `text` must be well-formed. */
enum regex_outcome regex_find(struct regex *regex, const char *text, size_t length, size_t from,
                              struct regex_match *match);
/* Where to look for the match after this one; beyond `length` if there is nowhere. */
size_t regex_resume_at(const char *text, size_t length, const struct regex_match *match);
/* For names and paths, which need not be well-formed. */
bool regex_occurs_in(struct regex *regex, const char *text);
