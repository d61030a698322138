#include "index/analyze/ctags/long_lines.h"

#include "index/analyze/lang/dialect.h"
#include "index/analyze/lang/syntax.h"
#include "index/base/strings.h"

enum { LONG_LINE = 2000, PIECE = 200 };

/* The signs after which a newline means no more than a space does. */
static const char *breaking_signs(const char *language) {
    if (string_among("HTML XML SVG", language, strlen(language)))
        return ">";
    if (string_among("Sh Zsh Tcl Awk PowerShell Python Ruby", language, strlen(language)))
        return ";";
    if (string_among("Lua SQL", language, strlen(language)))
        return ";,)";
    if (string_among("Lisp EmacsLisp Scheme Clojure", language, strlen(language)))
        return ")";
    return dialect_of(language)->traits & DIALECT_BRACES ? ";{," : "";
}

struct breaker {
    struct lexer lexer;
    const char *text, *signs;
    size_t copied;
    struct buffer *broken;
    source_map *map;
};

static void break_line(struct breaker *breaker, size_t start, size_t end) {
    /* Python's statements stay in their block if each piece has the line's indentation. */
    size_t indent = MINIMUM(strspn(breaker->text + start, " \t"), (size_t)PIECE);
    for (size_t at = start + PIECE; at + 1 < end; at++) {
        char sign = breaker->text[at];
        /* A rule of CSS and a minified function end with a brace and nothing else. */
        bool breaks = strchr(breaker->signs, sign) ||
                      (sign == '}' && strchr(breaker->signs, '{') && !strchr(")(;,", breaker->text[at + 1]));
        if (!breaks || lexer_context_at(&breaker->lexer, at) != CONTEXT_CODE)
            continue;
        buffer_append(breaker->broken, breaker->text + breaker->copied, at + 1 - breaker->copied);
        buffer_append_byte(breaker->broken, '\n');
        source_map_add(breaker->map, breaker->broken->length - 1, at);
        buffer_append(breaker->broken, breaker->text + start, indent);
        breaker->copied = at + 1 + strspn(breaker->text + at + 1, " \t");
        source_map_add(breaker->map, breaker->broken->length, breaker->copied);
        at = breaker->copied + PIECE;
    }
}

bool long_lines_break(const char *language, const struct buffer *text, struct buffer *broken,
                      source_map *map) {
    struct breaker breaker = {.text = buffer_text(text), .broken = broken, .map = map};
    for (size_t start = 0; start + LONG_LINE < text->length;) {
        const char *newline = memrchr(breaker.text + start, '\n', LONG_LINE);
        if (newline) {
            start = (size_t)(newline - breaker.text) + 1;
            continue;
        }
        if (!breaker.signs) {
            breaker.signs = breaking_signs(language);
            lexer_init(&breaker.lexer, syntax_of(language), text->data, text->length);
        }
        newline = memchr(breaker.text + start, '\n', text->length - start);
        size_t end = newline ? (size_t)(newline - breaker.text) : text->length;
        bool in_directive = dialect_of(language)->traits & DIALECT_PREPROCESSOR &&
                            (breaker.text[start + strspn(breaker.text + start, " \t")] == '#' ||
                             (start > 1 && breaker.text[start - 2] == '\\'));
        if (*breaker.signs && !in_directive)
            break_line(&breaker, start, end);
        start = end + 1;
    }
    if (breaker.copied)
        buffer_append(broken, breaker.text + breaker.copied, text->length - breaker.copied);
    return breaker.copied;
}
