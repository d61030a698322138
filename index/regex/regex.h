/* Regular expressions over UTF-8 text, a line at a time, by PCRE2. One thread at a time may use each. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/regex/expression.h"

struct regex;

/* ERROR_INVALID, with the byte of the pattern at fault in `*fault`. */
struct regex *regex_compile(const char *pattern, size_t *fault, struct error *error);
/* Only checks it. The error has the column. */
bool regex_check(const char *pattern, struct error *error);
/* The same regex for another thread. The original must outlive it. */
struct regex *regex_share(const struct regex *regex);
void regex_destroy(struct regex *regex);

/* Appends a pattern that matches just this text. */
void regex_append_quoted(struct buffer *pattern, const char *text);
const struct expression *regex_expression(const struct regex *regex);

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
