/* Renders reStructuredText. */
#include "index/analyze/prose/formats.h"
#include "index/analyze/text/words.h"
#include "index/base/strings.h"

#include <ctype.h>

enum { MAX_SCAN_DISTANCE = 400, MAX_STYLES = 32 };

struct reader {
    struct text_builder *builder;
    /* A heading's level is given by the order in which its adornment first came. */
    int styles[MAX_STYLES];
    unsigned style_count;
    bool has_body; /* fields before the body describe the document */
};

static bool is_adornment(const char *line) {
    size_t run = ispunct((unsigned char)*line) ? strspn(line, (char[]){*line, 0}) : 0;
    return run >= 2 && is_blank_line(line + run) && !(run == 2 && strchr(":.", *line));
}

static size_t indent_of(const char *line) {
    enum { TAB_WIDTH = 8 };
    size_t column = 0;
    for (; *line == ' ' || *line == '\t'; line++)
        column += *line == ' ' ? 1 : TAB_WIDTH - column % TAB_WIDTH;
    return column;
}

/* The end of a name between colons, as a role or a field has; NULL if there is none at `at`. */
static const char *skip_name(const char *at, const char *stops) {
    const char *end = at + 1;
    while (*at == ':' && *end && end - at < MAX_SCAN_DISTANCE && !strchr(stops, *end) &&
           !(*end == ':' && !isalpha((unsigned char)end[1])))
        end++;
    return *at == ':' && *end == ':' && end > at + 1 ? end + 1 : NULL;
}

/* Leaves out the marks from `at` to `after`, and keeps the words on either side of them apart. */
static const char *skip_marks(struct text_builder *builder, const char *at, const char *after) {
    if (at > builder->source && is_ascii_word_byte(at[-1]) && is_ascii_word_byte(*after))
        text_builder_space(builder, at);
    return after;
}

/* Takes the text between `start` and `close` as it is, and leaves out the `length` marks at `close`. */
static const char *take_literal(struct text_builder *builder, const char *at, const char *start,
                                const char *close, size_t length) {
    if (at > builder->source && is_ascii_word_byte(at[-1]))
        text_builder_space(builder, at);
    text_builder_take(builder, start, close);
    return skip_marks(builder, close, close + length);
}

/* Whether the angle brackets that close with the >` at `close` hold the target of a link or a reference. */
static bool is_target(const char *line, const char *at, const char *close) {
    if (at == line || at[-1] != ' ' || memchr(at, '`', (size_t)(close - at)) || close[2] == '`')
        return false;
    const char *from = at - MINIMUM(at - line, (ptrdiff_t)MAX_SCAN_DISTANCE),
               *open = memrchr(from, '`', (size_t)(at - from));
    return close[2] == '_' || (open && open > line && open[-1] == ':');
}

static const char *read_mark(struct text_builder *builder, const char *line, const char *at,
                             const char *end) {
    bool after_word = at > line && word_byte(at[-1]);
    const char *close = *at == ':' && !after_word ? skip_name(at, " \n`") : NULL;
    size_t reach = (size_t)MINIMUM(end - at, (ptrdiff_t)MAX_SCAN_DISTANCE);
    if (close && *close == '`' && close[1] != '`') {
        const char *last = memchr(close + 1, '`', reach - MINIMUM(reach, (size_t)(close + 1 - at)));
        bool is_literal =
            string_among(":code: :command: :file: :kbd: :literal: :math: :samp:", at, (size_t)(close - at));
        return last && is_literal ? take_literal(builder, at, close + 1, last, 1) : close;
    }
    if (string_starts_with(at, "``") && reach > 2 && (close = memmem(at + 2, reach - 2, "``", 2)))
        return take_literal(builder, at, at + 2, close, 2);
    if (*at == '<' && (close = memmem(at, reach, ">`", 2)) && is_target(line, at, close))
        return close + 1;
    if (*at == '`') {
        size_t underscores = at > line && at[-1] != ' ' ? strspn(at + 1, "_") : 0;
        return skip_marks(builder, at, at + 1 + (word_byte(at[1 + underscores]) ? 0 : underscores));
    }
    size_t run = *at == '*' ? strspn(at, "*") : 1;
    if (*at != '*' || (after_word == word_byte(at[run]) && (at == line || at[-1] == ' ' || after_word)))
        text_builder_take(builder, at, at + run);
    return at + run;
}

static void take_inline(struct text_builder *builder, const char *line, const char *end) {
    for (const char *at = line; at < end;) {
        const char *mark = at;
        while (mark < end && !strchr(":`<*", *mark))
            mark++;
        text_builder_take(builder, at, mark);
        at = mark < end ? read_mark(builder, line, mark, end) : end;
    }
}

static const char *take_heading(struct reader *reader, const char *line, bool overlined) {
    const char *underline = next_line(line);
    int style = *underline + 256 * overlined;
    unsigned level = 0;
    while (level < reader->style_count && reader->styles[level] != style)
        level++;
    if (level == reader->style_count && level < MAX_STYLES)
        reader->styles[reader->style_count++] = style;
    struct text_mark from = text_builder_begin_heading(reader->builder, level + 1, line);
    take_inline(reader->builder, skip_blanks(line), end_of_line(line));
    text_builder_end_heading(reader->builder, level + 1, from, end_of_line(line));
    return next_line(underline);
}

/* Takes the lines from `line` on that are blank or indented by more than `indent`, as they are. */
static const char *take_literal_block(struct text_builder *builder, const char *line, size_t indent) {
    while (*line && (is_blank_line(line) || indent_of(line) > indent))
        line = take_plain_line(builder, line);
    return line;
}

/* Takes a line that starts with two dots: a directive, a footnote, a citation or a comment. */
static const char *take_explicit(struct text_builder *builder, const char *line) {
    const char *name = skip_blanks(skip_blanks(line) + 2), *next = next_line(line),
               *colons = memmem(name, (size_t)(next - name), "::", 2);
    if (!colons || *name == '[' || !strchr(" \t\n", colons[2])) {
        take_inline(builder, name, next);
        return next;
    }
    size_t length = strcspn(name, " :");
    /* An admonition is shown under its name. */
    bool shows_name =
        string_among("attention caution danger error hint important note tip warning", name, length);
    take_inline(builder, shows_name ? name : colons + 2, next);
    return string_among("code code-block math sourcecode", name, length)
               ? take_literal_block(builder, next, indent_of(line))
               : next;
}

static bool announces_literal_block(const char *line, const char *end) {
    while (end > line && end[-1] == ' ')
        end--;
    return end - line >= 2 && string_starts_with(end - 2, "::");
}

static const char *take_line(struct reader *reader, const char *line) {
    struct text_builder *builder = reader->builder;
    const char *text = skip_blanks(line), *end = end_of_line(line), *next = next_line(line),
               *value = skip_name(text, "\n`");
    if (is_adornment(line) && !is_blank_line(next) && !is_adornment(next) && *next_line(next) == *line &&
        is_adornment(next_line(next)))
        return take_heading(reader, next, true);
    if (text == end || is_adornment(line) || string_starts_with(text, ".. _")) {
        text_builder_gap(builder, line, 0);
    } else if (text == line && is_adornment(next)) {
        return take_heading(reader, line, false);
    } else if (string_starts_with(text, ".. ")) {
        return take_explicit(builder, line);
    } else if (value && isspace((unsigned char)*value) && !reader->has_body) {
        text_builder_take(builder, text + 1, value);
        text_builder_space(builder, value);
        struct text_mark from = text_mark(builder, value);
        take_inline(builder, skip_blanks(value), next);
        for (; (*next == ' ' || *next == '\t') && skip_blanks(next) - next > text - line;
             next = next_line(next))
            take_inline(builder, skip_blanks(next), next_line(next));
        text_builder_field(builder, text + 1, (size_t)(value - text) - 2, from, next);
        text_builder_gap(builder, next, PROSE_BREAK);
    } else {
        reader->has_body |= text == line;
        take_inline(builder, text, next);
        /* The text of a list item is indented further than its bullet. */
        if (announces_literal_block(text, end) && is_blank_line(next))
            return take_literal_block(builder, next,
                                      indent_of(line) + (strchr("-+*", *text) && text[1] == ' ' ? 2 : 0));
    }
    return next;
}

void render_restructured(struct text_builder *builder) {
    struct reader reader = {.builder = builder};
    for (const char *line = builder->source; *line;)
        line = take_line(&reader, line);
}
