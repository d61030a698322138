/* Regular expressions over UTF-8 text, matched a line at a time by PCRE2. A struct regex is for one thread at
 * a time; see regex_share(). */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/regex/expression.h"

#include <stdatomic.h>

struct regex;

/* Compiles a pattern. Returns NULL with ERROR_INVALID if it is wrong, and sets `*fault` to the byte offset of
 * the mistake. */
struct regex *regex_compile(const char *pattern, size_t *fault, struct error *error);
/* Checks a pattern's syntax. The error has the column of the mistake. */
bool regex_check(const char *pattern, struct error *error);
/* Returns a handle on the same compiled regex for another thread, to pass to regex_destroy(). The original
 * must outlive it. */
struct regex *regex_share(const struct regex *regex);
void regex_destroy(struct regex *regex);

/* Appends a pattern that matches just this text. */
void regex_append_quoted(struct buffer *pattern, const char *text);
/* The pattern's tree, which lives as long as the regex. */
const struct expression *regex_expression(const struct regex *regex);

/* Call it before searching `text`. Raising the flag then ends a search that takes long, as REGEX_TOO_COSTLY.
 */
void regex_cancel_on(struct regex *regex, const atomic_bool *flag, const char *text, size_t length);

enum regex_outcome { REGEX_FOUND, REGEX_NOT_FOUND, REGEX_TOO_COSTLY };

struct regex_match {
    size_t start, end;
};

/* Finds the first match that starts at or after byte `from` and lies within one line. `text` must be
 * well-formed UTF-8. REGEX_TOO_COSTLY means that PCRE2 reached its backtracking or memory limit. */
enum regex_outcome regex_find(struct regex *regex, const char *text, size_t length, size_t from,
                              struct regex_match *match);
/* Where to look for the match after this one; beyond `length` if there is nowhere. */
size_t regex_resume_at(const char *text, size_t length, const struct regex_match *match);
/* Whether the regex matches anywhere in a name or a path, which need not be well-formed UTF-8. */
bool regex_occurs_in(struct regex *regex, const char *text);
