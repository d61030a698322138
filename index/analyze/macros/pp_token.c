#include "index/analyze/macros/pp_token.h"

#include <string.h>

enum { MAX_RAW_DELIMITER = 16 };

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_word_byte(char c) {
    /* One bit for each ASCII character: $, the digits, the letters and the underscore. */
    static const uint64_t bits[] = {0x03ff001000000000, 0x07fffffe87fffffe, UINT64_MAX, UINT64_MAX};
    return bits[(unsigned char)c / 64] >> (unsigned char)c % 64 & 1;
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

static inline const char *read_token(enum pp_type *type, const char *at, const char *end) {
    const char *start = at;
    if (is_digit(*at)) {
        *type = PP_LITERAL;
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
        *type = is_raw ? PP_LITERAL : PP_WORD;
        return is_raw ? skip_raw_string(at, end) : at;
    }
    *type = *at == '"' || *at == '\'' ? PP_LITERAL : PP_SIGN;
    return *type == PP_LITERAL ? skip_quoted(at, end) : sign_end(at, end);
}

/* Moves past white space and comments, and sets `*leads_line` at a newline. */
static inline const char *skip_space(const char *at, const char *end, bool *leads_line) {
    for (const char *after; at < end; at++) {
        if ((unsigned char)*at <= ' ')
            *leads_line |= *at == '\n';
        else if (*at == '/' && (after = skip_comment(at, end)) > at)
            at = after - 1;
        else if (*at == '\\' && at + 1 < end && (at[1] == '\n' || at[1] == '\r'))
            at += at[1] == '\r' && at + 2 < end && at[2] == '\n' ? 2 : 1;
        else
            break;
    }
    return at;
}

struct pp_token pp_next(struct pp_lexer *lexer) {
    bool leads_line = lexer->at == lexer->start;
    const char *start = skip_space(lexer->at, lexer->end, &leads_line), *after = start;
    enum pp_type type = PP_END;
    if (start < lexer->end && *start == '#' && leads_line && lexer->has_directives) {
        type = PP_DIRECTIVE;
        after = directive_end(start, lexer->end);
    } else if (start < lexer->end) {
        after = read_token(&type, start, lexer->end);
    }
    bool follows_space = start > lexer->at;
    lexer->at = after;
    return (struct pp_token){.text = start,
                             .length = (uint32_t)(after - start),
                             .offset = (uint32_t)(start - lexer->start),
                             .type = (uint8_t)type,
                             .leads_line = leads_line,
                             .follows_space = follows_space};
}

/* Moves on until the next token is a directive, the end or, with `at_braces`, a brace. Only the characters
 * that can start those, a comment or a literal are looked at. */
static void skip_tokens(struct pp_lexer *lexer, bool at_braces) {
    static const bool stops[256] = {
        ['{'] = true, ['}'] = true, ['#'] = true, ['/'] = true, ['"'] = true, ['\''] = true};
    for (const char *end = lexer->end;;) {
        const char *stop = lexer->at;
        while (stop < end && !stops[(unsigned char)*stop])
            stop++;
        /* Back to the end of a token: a quote may be part of a longer one, and a # needs its newline. */
        const char *at = stop;
        while (at > lexer->at &&
               (is_word_byte(at[-1]) || (unsigned char)at[-1] <= ' ' || at[-1] == '\\' || at[-1] == '.'))
            at--;
        do {
            bool leads_line = at == lexer->start;
            enum pp_type type;
            lexer->at = at;
            at = skip_space(at, end, &leads_line);
            if (at == end || (*at == '#' && leads_line) || (at_braces && (*at == '{' || *at == '}')))
                return;
            at = read_token(&type, at, end);
        } while (at <= stop);
        lexer->at = at;
    }
}

struct pp_token pp_next_directive(struct pp_lexer *lexer) {
    skip_tokens(lexer, false);
    return pp_next(lexer);
}

void pp_skip_to_brace(struct pp_lexer *lexer) {
    skip_tokens(lexer, true);
}

struct pp_token pp_directive_name(struct pp_token directive, struct pp_lexer *rest) {
    *rest = pp_lexer_over(directive.text + 1, directive.length - 1);
    return pp_next(rest);
}

bool pp_equal(struct pp_token a, struct pp_token b) {
    return a.length == b.length && (!a.length || memcmp(a.text, b.text, a.length) == 0);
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
