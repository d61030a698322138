/* Translates a pattern from the syntax of Rust's regex crate, which ripgrep has, to that of PCRE2. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"

/* The two differ in what a word character is: Rust counts combining marks, and PCRE2 does not. */
enum translation_target {
    TARGET_ASCII,   /* exact for ASCII text, and fastest */
    TARGET_UNICODE, /* exact for any text */
    TARGET_INDEX,   /* like TARGET_UNICODE, but with PCRE2's own \b, which the index can plan with */
};

struct translation {
    enum translation_target target;
    bool crlf;           /* $ also matches before \r\n */
    bool allows_newline; /* else a literal newline is an error */
    /* What translating has found so far. */
    bool has_literal, has_capital; /* for smart case */
};

/* Appends the translation. Fails, with the cause, for what ripgrep refuses: look-around and backreferences.
 */
bool dialect_translate(struct translation *translation, const char *pattern, struct buffer *out,
                       struct error *error);
/* Appends a pattern that matches just `text`. */
bool dialect_quote(struct translation *translation, const char *text, struct buffer *out,
                   struct error *error);
/* Sets only `has_literal` and `has_capital`, for a pattern that is in PCRE2's syntax already. */
void dialect_find_capitals(struct translation *translation, const char *pattern);
/* A class of the word characters, for `target`. */
const char *dialect_word_class(enum translation_target target);
