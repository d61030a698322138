#include "index/analyze/macros/pp_token.h"

#include <string.h>

enum { MAX_RAW_DELIMITER = 16 };

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_word_byte(char c) {
    return (unsigned char)((c | 0x20) - 'a') < 26 || c == '_' || is_digit(c) || c == '$' || c & 0x80;
}

/* The newline that ends the line, past any that a backslash escapes; or `end`. */
static const char *line_end(const char *at, const char *end) {
    for (const char *start = at; (at = memchr(at, '\n', (size_t)(end - at))); at++) {
        const char *last = at > start && at[-1] == '\r' ? at - 1 : at;
        if (last == start || last[-1] != '\\')
            return at;
    }
    return end;
}

/* What follows the comment at `at`; `at` itself if none starts there. */
static const char *skip_comment(const char *at, const char *end) {
    if (*at != '/' || at + 1 == end)
        return at;
    if (at[1] != '*')
        return at[1] == '/' ? line_end(at, end) : at;
    for (const char *slash = at + 3; slash < end && (slash = memchr(slash, '/', (size_t)(end - slash)));
         slash++)
        if (slash[-1] == '*')
            return slash + 1;
    return end;
}

/* A quote that is never closed ends with its line. */
static const char *skip_quoted(const char *at, const char *end) {
    char quote = *at++;
    for (; at < end && *at != '\n'; at++) {
        if (*at == quote)
            return at + 1;
        if (*at == '\\' && at + 1 < end)
            at += at[1] == '\r' && at + 2 < end ? 2 : 1;
    }
    return at;
}

static const char *skip_raw_string(const char *quote, const char *end) {
    char closing[MAX_RAW_DELIMITER + 2] = ")";
    size_t length = 1;
    const char *at = quote + 1;
    while (at < end && *at != '(' && length <= MAX_RAW_DELIMITER)
        closing[length++] = *at++;
    if (at == end || *at != '(')
        return skip_quoted(quote, end);
    closing[length++] = '"';
    at = memmem(at, (size_t)(end - at), closing, length);
    return at ? at + length : end;
}

static const char *directive_end(const char *at, const char *end) {
    const char *last = line_end(at, end);
    if (!memchr(at, '/', (size_t)(last - at)))
        return last;
    while (at < last) {
        const char *after = *at == '"' || *at == '\'' ? skip_quoted(at, end) : skip_comment(at, end);
        at = after > at ? after : at + 1;
        if (at > last)
            last = line_end(at, end);
    }
    return last;
}

static const char *sign_end(const char *at, const char *end) {
    if (end - at >= 3 && at[0] == '.' && at[1] == '.' && at[2] == '.')
        return at + 3;
    bool is_pair = end - at >= 2 && (*at == '-' ? at[1] == '>' : (*at == '#' || *at == ':') && at[1] == *at);
    return at + 1 + is_pair;
}

static const char *read_token(struct pp_token *token, const char *at, const char *end) {
    const char *start = at;
    if (is_digit(*at)) {
        token->type = PP_LITERAL;
        while (at < end &&
               (is_word_byte(*at) || *at == '.' || (*at == '\'' && at + 1 < end && is_word_byte(at[1]))))
            at++;
        return at;
    }
    if (is_word_byte(*at)) {
        while (at < end && is_word_byte(*at))
            at++;
        bool is_raw = at < end && *at == '"' && at[-1] == 'R' &&
                      (at - start == 1 || (at - start <= 3 && strchr("uUL", *start)));
        token->type = is_raw ? PP_LITERAL : PP_WORD;
        return is_raw ? skip_raw_string(at, end) : at;
    }
    token->type = *at == '"' || *at == '\'' ? PP_LITERAL : PP_SIGN;
    return token->type == PP_LITERAL ? skip_quoted(at, end) : sign_end(at, end);
}

struct pp_token pp_next(struct pp_lexer *lexer) {
    const char *at = lexer->at, *end = lexer->end;
    struct pp_token token = {.leads_line = at == lexer->start};
    for (const char *after; at < end; at++) {
        if (*at == '\n')
            token.leads_line = true;
        else if (*at == '/' && (after = skip_comment(at, end)) > at)
            at = after - 1;
        else if (*at == '\\' && at + 1 < end && (at[1] == '\n' || at[1] == '\r'))
            at += at[1] == '\r' && at + 2 < end && at[2] == '\n' ? 2 : 1;
        else if ((unsigned char)*at > ' ')
            break;
    }
    token.text = at;
    token.offset = (uint32_t)(at - lexer->start);
    token.follows_space = at > lexer->at;
    if (at < end && *at == '#' && token.leads_line && lexer->has_directives) {
        token.type = PP_DIRECTIVE;
        at = directive_end(at, end);
    } else if (at < end) {
        at = read_token(&token, at, end);
    }
    token.length = (uint32_t)(at - token.text);
    lexer->at = at;
    return token;
}

struct pp_token pp_next_directive(struct pp_lexer *lexer) {
    for (;;) {
        struct pp_token token = pp_next(lexer);
        if (token.type == PP_DIRECTIVE || token.type == PP_END)
            return token;
        /* Only a comment or a raw string can hide the start of the next line. */
        const char *at = lexer->at;
        while (at < lexer->end && *at != '\n' && *at != '/' && *at != '"' && *at != '\'' && *at != '\\')
            at++;
        while (at > lexer->at && at < lexer->end && *at != '\n' && is_word_byte(at[-1]))
            at--;
        lexer->at = at;
    }
}

void pp_skip_to_brace(struct pp_lexer *lexer) {
    static const bool stops[256] = {
        ['{'] = true, ['}'] = true, ['#'] = true, ['/'] = true, ['"'] = true, ['\''] = true};
    for (;;) {
        const char *at = lexer->at;
        while (at < lexer->end && !stops[(unsigned char)*at])
            at++;
        /* Back to the end of a token: a quote may have a prefix, and a # is a directive after a newline. */
        while (at > lexer->at && (is_word_byte(at[-1]) || (unsigned char)at[-1] <= ' ' || at[-1] == '\\'))
            at--;
        lexer->at = at;
        struct pp_token token;
        do {
            struct pp_lexer ahead = *lexer;
            token = pp_next(&ahead);
            if (token.type == PP_END || token.type == PP_DIRECTIVE || pp_is_among(token, "{}"))
                return;
            *lexer = ahead;
        } while (token.type != PP_SIGN);
    }
}

struct pp_token pp_directive_name(struct pp_token directive, struct pp_lexer *rest) {
    *rest = pp_lexer_over(directive.text + 1, directive.length - 1);
    return pp_next(rest);
}

bool pp_is(struct pp_token token, const char *text) {
    return token.length && *token.text == *text && strlen(text) == token.length &&
           memcmp(token.text, text, token.length) == 0;
}

bool pp_equal(struct pp_token a, struct pp_token b) {
    return a.length == b.length && (!a.length || memcmp(a.text, b.text, a.length) == 0);
}

bool pp_is_among(struct pp_token token, const char *signs) {
    return pp_sign(token) && strchr(signs, pp_sign(token));
}

bool pp_looks_like_macro(struct pp_token token) {
    if (token.type != PP_WORD || token.length < 2)
        return false;
    if (token.text[0] == '_' && token.text[1] == '_')
        return true;
    for (size_t i = 0; i < token.length; i++)
        if (token.text[i] >= 'a' && token.text[i] <= 'z')
            return false;
    return true;
}
