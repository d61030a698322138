/* Preprocessing tokens, as the C standard calls them: the pieces of C or C++ text that macros work on. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum pp_type { PP_END, PP_WORD, PP_LITERAL, PP_SIGN, PP_DIRECTIVE };

/* Where a token's spelling comes from. */
enum pp_origin {
    PP_IN_TEXT,  /* the file, and it is still in its place there */
    PP_ARGUMENT, /* the file, as a macro's argument */
    PP_PASTED,   /* the ## operator, from an argument and something else */
    PP_BODY,     /* a macro's body alone */
};

struct pp_token {
    const char *text;
    const struct invocation *invocation; /* the one that produced the token, or NULL; see visible_macros.h */
    uint32_t length;
    uint32_t offset; /* in the file: of the token, or of what it was made from */
    uint8_t type;    /* an enum pp_type */
    uint8_t origin;  /* an enum pp_origin */
    bool leads_line, follows_space;
    bool is_own; /* the outermost macro that produced it is the file's or the user's */
};

/* Reads tokens from `at` to `end`. Offsets count from `start`. */
struct pp_lexer {
    const char *start, *at, *end;
    bool has_directives; /* a line that starts with # is one token */
};

static inline struct pp_lexer pp_lexer_over(const char *text, size_t length) {
    return (struct pp_lexer){text, text, text + length, false};
}

/* Returns the next token, after any comments. A sign is one character, or one of ## :: -> and ... */
struct pp_token pp_next(struct pp_lexer *lexer);
/* Returns the next directive, faster than pp_next() would get to it. */
struct pp_token pp_next_directive(struct pp_lexer *lexer);
/* Moves on to where the next token is a brace, a directive or the end. */
void pp_skip_to_brace(struct pp_lexer *lexer);
/* Returns a directive's name, such as "define", and sets `rest` to read what follows it. */
struct pp_token pp_directive_name(struct pp_token directive, struct pp_lexer *rest);

static inline bool pp_is(struct pp_token token, const char *text) {
    return token.length == strlen(text) && memcmp(token.text, text, strlen(text)) == 0;
}

bool pp_equal(struct pp_token a, struct pp_token b);
/* The character of a one-character sign, or 0 for any other token. */
static inline char pp_sign(struct pp_token token) {
    return (char)(token.type == PP_SIGN && token.length == 1 ? *token.text : 0);
}
/* Whether a token is a one-character sign among `signs`. */
static inline bool pp_is_among(struct pp_token token, const char *signs) {
    for (char sign = pp_sign(token); sign && *signs; signs++)
        if (*signs == sign)
            return true;
    return false;
}

/* Whether a word is spelled as macros are by convention: in capitals, or with two leading underscores. */
bool pp_looks_like_macro(struct pp_token token);
