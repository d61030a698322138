#include "index/nav/code/comments.h"

enum { MAX_COMMENT_LENGTH = 8192 };

static const char blanks[] = " \t";

void comments_append_dedented(struct buffer *out, const char *text, size_t length, size_t max_indent) {
    const char *end = text + length;
    for (const char *at = text; (at = memchr(at, '\n', (size_t)(end - at)));) {
        size_t indent = strspn(++at, blanks);
        max_indent = at + indent < end && at[indent] != '\n' ? MINIMUM(max_indent, indent) : max_indent;
    }
    for (const char *line = text, *line_end; line < end;
         line = line_end + MINIMUM(max_indent, strspn(line_end, blanks))) {
        line_end = memchr(line, '\n', (size_t)(end - line));
        line_end = line_end ? line_end + 1 : end;
        buffer_append(out, line, (size_t)(line_end - line));
    }
}

static void trim(struct buffer *text) {
    while (text->length && strchr(" \t\n", text->data[text->length - 1]))
        buffer_resize(text, text->length - 1);
    if (text->length)
        buffer_splice(text, 0, strspn(text->data, " \t\n"), NULL, 0);
}

static void append_stripped(struct buffer *out, const char *start, const char *end) {
    bool is_block = end - start >= 4 && (strncmp(end - 2, "*/", 2) == 0 || strchr("({<=", *start) ||
                                         strncmp(start, "--[[", 4) == 0);
    while (is_block && end > start && strchr("*/)}->=#]", end[-1]))
        end--;
    for (const char *line = start, *line_end; line < end; line = line_end + 1) {
        line_end = memchr(line, '\n', (size_t)(end - line));
        line_end = line_end ? line_end : end;
        const char *text = line + strspn(line, blanks);
        text += strspn(text, line == start ? "/*#-;%!<({['=" : "*");
        text += text < line_end && *text == ' ';
        if (text < line_end)
            buffer_append(out, text, (size_t)(line_end - text));
        buffer_append_byte(out, '\n');
    }
}

static bool has_blank_line(const char *text, size_t start, size_t end) {
    return count_line_ends(text + start, end - start) > 1;
}

/* Appends the comments straight above a lexeme. Between two lexemes there are only comments and white
 * space. */
static void append_above(struct buffer *out, const struct lexemes *lexemes, size_t index) {
    size_t from = index ? lexeme_at(lexemes, index - 1)->end : 0, kept = out->length, last_end = 0;
    const char *gap = lexemes->text + from;
    struct lexer lexer;
    lexer_init(&lexer, lexemes->syntax, gap, lexeme_at(lexemes, index)->start - from);
    while (lexer_next(&lexer)) {
        if (lexer.context != CONTEXT_COMMENT || (index && !memchr(gap, '\n', lexer.start)) ||
            string_starts_with(gap + lexer.start, "#!"))
            continue;
        if (has_blank_line(gap, last_end, lexer.start))
            buffer_resize(out, kept);
        append_stripped(out, gap + lexer.start, gap + lexer.end);
        last_end = lexer.end;
    }
    if (has_blank_line(gap, last_end, lexer.length))
        buffer_resize(out, kept);
}

static void append_beside(struct buffer *out, const struct lexemes *lexemes, size_t index) {
    while (lexeme_is(lexemes, index + 1, "; ,"))
        index++;
    size_t from = lexeme_at(lexemes, index)->end;
    from += strspn(lexemes->text + from, blanks);
    struct lexer lexer;
    lexer_init(&lexer, lexemes->syntax, lexemes->text + from, lexemes->length - from);
    if (lexer_next(&lexer) && lexer.context == CONTEXT_COMMENT)
        append_stripped(out, lexer.text, lexer.text + lexer.end);
}

static void append_docstring(struct buffer *out, const struct lexemes *lexemes, size_t colon) {
    size_t index = colon + 1 + lexeme_is(lexemes, colon + 1, "r u");
    const struct lexeme *string = lexeme_at(lexemes, index);
    if (!lexeme_is(lexemes, colon, ":") || string->type != LEXEME_STRING ||
        !lexeme_at(lexemes, index + 1)->leads_line)
        return;
    size_t length = string->end - string->start,
           quote = length >= 6 && lexemes->text[string->start + 1] == lexemes->text[string->start] ? 3 : 1;
    if (length >= 2 * quote)
        comments_append_dedented(out, lexemes->text + string->start + quote, length - 2 * quote, SIZE_MAX);
}

void comments_append(struct buffer *out, const struct code *code, struct run head) {
    struct buffer text = {0};
    if (!code_has(code, DIALECT_BRACES))
        append_docstring(&text, &code->lexemes, head.last + 1);
    if (!text.length)
        append_above(&text, &code->lexemes, head.first);
    if (!text.length)
        append_beside(&text, &code->lexemes, head.last);
    trim(&text);
    buffer_append(out, buffer_text(&text),
                  text.length > MAX_COMMENT_LENGTH ? utf8_floor(text.data, MAX_COMMENT_LENGTH) : text.length);
    buffer_release(&text);
}
