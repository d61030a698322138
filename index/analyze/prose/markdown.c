/* Renders Markdown, with front matter in YAML or TOML. */
#include "index/analyze/prose/formats.h"
#include "index/analyze/text/words.h"
#include "index/base/strings.h"

#include <ctype.h>

/* No closing mark is looked for further on, which keeps a line of opening ones linear. */
enum { MAX_SCAN_DISTANCE = 1000 };

static const char *find(const char *at, const char *end, const char *wanted, size_t length) {
    return at < end ? memmem(at, (size_t)MINIMUM(end - at, (ptrdiff_t)MAX_SCAN_DISTANCE), wanted, length)
                    : NULL;
}

/* The end of the (target) or [label] that follows a link's text. */
static const char *skip_target(const char *at, const char *end) {
    const char *start = at;
    if (at >= end || (*at != '(' && *at != '['))
        return NULL;
    for (int depth = 0; at < end && at - start < MAX_SCAN_DISTANCE; at++)
        if (!(depth += (*at == *start) - (*at == (*start == '(' ? ')' : ']'))))
            return at + 1;
    return NULL;
}

/* Reads the markup at `at`, or else takes one character. `line` is where the line's text starts. */
static const char *read_mark(struct text_builder *builder, const char *line, const char *at,
                             const char *end) {
    size_t run = strspn(at, (char[]){*at, 0});
    const char *close = NULL;
    if (*at == '`' && (close = find(at + run, end, at, run))) {
        text_builder_take(builder, at + run, close);
        return close + run;
    }
    if (*at == '&')
        return take_html_entity(builder, at);
    if (*at == '\\' && at + 1 < end && ispunct((unsigned char)at[1])) {
        text_builder_take(builder, at + 1, at + 2);
        return at + 2;
    }
    /* A comment may go on over many lines, and <https://…> is text. */
    if (*at == '<' && !strchr(":@", at[1 + strspn(at + 1, "abcdefghijklmnopqrstuvwxyz.")]) &&
        !(at > line && word_byte(at[-1]) && isupper((unsigned char)at[1])) &&
        (close = skip_html_tag(at, at[1] == '!' ? builder->source + builder->length : end))) {
        if (!is_inline_element(at + 1 + (at[1] == '/'), strcspn(at + 1 + (at[1] == '/'), " />")))
            text_builder_space(builder, at);
        return close;
    }
    if (*at == ']' && (close = skip_target(at + 1, end)))
        return close;
    if ((*at == '[' || (*at == '!' && at[1] == '[')) && (find(at, end, "](", 2) || find(at, end, "][", 2)) &&
        !(at > line && word_byte(at[-1])))
        return at + 1;
    bool word_before = at > line && !isspace((unsigned char)at[-1]),
         word_after = at + run < end && !isspace((unsigned char)at[run]);
    bool is_emphasis = strchr("*_~", *at) && (word_before || word_after) &&
                       !(word_before && word_after && word_byte(at[-1]) && word_byte(at[run]));
    run = strchr("*_~`", *at) ? MINIMUM(run, (size_t)(end - at)) : 1;
    if (!is_emphasis)
        text_builder_take(builder, at, at + run);
    return at + run;
}

/* Renders the inline markup of a line. Returns where it stopped, which after a long comment is beyond
 * `end`. */
static const char *take_inline(struct text_builder *builder, const char *line, const char *end) {
    const char *at = line;
    while (at < end) {
        const char *mark = at;
        while (mark < end && !strchr("`&\\<[]!*_~", *mark))
            mark++;
        text_builder_take(builder, at, mark);
        at = mark < end ? read_mark(builder, line, mark, end) : end;
    }
    return at;
}

static void take_value(struct text_builder *builder, const char *at, const char *end) {
    at = skip_blanks(at);
    at += at[0] == '-' && at[1] == ' ' ? 2 : 0;
    while (at < end && strchr("\"'[|>", *at))
        at++;
    while (end > at && strchr("\"'] \t", end[-1]))
        end--;
    text_builder_take(builder, at, end);
    text_builder_space(builder, end);
}

static const char *take_front_matter(struct text_builder *builder) {
    const char *text = builder->source;
    bool is_toml = string_starts_with(text, "+++\n");
    const char *end =
        is_toml || string_starts_with(text, "---\n") ? strstr(text + 3, is_toml ? "\n+++" : "\n---") : NULL;
    if (!end || (end > text + 3 && !memchr(text + 4, is_toml ? '=' : ':', strcspn(text + 4, "\n")) &&
                 !strchr("#[", text[4])))
        return text;
    for (const char *line = text + 4; line < end;) {
        const char *key = line, *sign = line + strcspn(line, is_toml ? "=\n" : ":\n");
        size_t length = (size_t)(sign - key);
        struct text_mark from = text_mark(builder, sign);
        if (*sign != '\n')
            take_value(builder, sign + 1, end_of_line(line));
        for (line = next_line(line); line < end && strchr(" \t-]", *line); line = next_line(line))
            take_value(builder, line, end_of_line(line));
        while (length && key[length - 1] == ' ')
            length--;
        text_builder_field(builder, key, length, from, line);
        text_builder_gap(builder, line, PROSE_BREAK);
    }
    return next_line(end + 1);
}

static const char *take_fenced(struct text_builder *builder, const char *fence) {
    size_t length = strspn(fence, (char[]){*fence, 0});
    const char *line = next_line(fence);
    text_builder_gap(builder, fence, 0);
    while (*line && strncmp(skip_blanks(line), fence, length) != 0)
        line = take_plain_line(builder, line);
    text_builder_gap(builder, line, 0);
    return next_line(line);
}

static bool is_rule(const char *line, const char *marks) {
    line = skip_blanks(line);
    return *line && strchr(marks, *line) && is_blank_line(line + strspn(line, (char[]){*line, 0}));
}

/* Skips the marks of block quotes and lists. */
static const char *skip_prefix(const char *at) {
    for (;; at = skip_blanks(at)) {
        size_t digits = strspn(at, "0123456789"), mark = digits && at[digits] && strchr(".)", at[digits])
                                                             ? digits + 1
                                                             : *at && strchr("-*+", *at);
        if (*at != '>' && !(mark && at[mark] == ' '))
            return at;
        at += *at == '>' ? 1 : mark;
    }
}

static const char *take_line(struct text_builder *builder, const char *line, bool opens_paragraph) {
    const char *start = skip_blanks(line), *text = skip_prefix(start), *end = end_of_line(line),
               *next = next_line(line);
    size_t hashes = strspn(text, "#");
    bool is_underlined = opens_paragraph && text == start && is_rule(next, "=-");
    const char *label_end = *text == '[' && text[1] != '^' ? find(text, end, "]: ", 3) : NULL;
    if ((string_starts_with(text, "```") &&
         !memchr(text + strspn(text, "`"), '`', (size_t)(end - text) - strspn(text, "`"))) ||
        string_starts_with(text, "~~~"))
        return take_fenced(builder, text);
    if (text == end || is_rule(line, "-*_=") || label_end) {
        text_builder_gap(builder, line, 0);
        return next;
    }
    if (is_underlined ||
        (hashes && hashes <= 6 && isspace((unsigned char)text[hashes]) && start - line < 4)) {
        unsigned level = is_underlined ? 1 + (*skip_blanks(next) == '-') : (unsigned)hashes;
        struct text_mark from = text_builder_begin_heading(builder, level, line);
        const char *last = end;
        while (!is_underlined && last > text && strchr("# ", last[-1]) &&
               (last[-1] == ' ' || last - 1 == text || !word_byte(last[-2])))
            last--;
        const char *stop = take_inline(builder, is_underlined ? text : skip_blanks(text + hashes), last);
        text_builder_end_heading(builder, level, from, MAXIMUM(stop, end));
        return stop > end ? stop : is_underlined ? next_line(next) : next;
    }
    if (text > start && *start != '>')
        text_builder_gap(builder, line, 0);
    return take_inline(builder, text, next);
}

void render_markdown(struct text_builder *builder) {
    bool opens_paragraph = true;
    for (const char *line = take_front_matter(builder); *line;) {
        bool ends_paragraph = is_blank_line(line) || *line == '#';
        line = take_line(builder, line, opens_paragraph);
        opens_paragraph = ends_paragraph;
    }
}
