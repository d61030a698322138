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

/* The end of a name between colons, as a role or a field has; NULL if there is none at `at`. */
static const char *skip_name(const char *at, const char *stops) {
    const char *end = at + 1;
    while (*at == ':' && *end && end - at < MAX_SCAN_DISTANCE && !strchr(stops, *end) &&
           !(*end == ':' && !isalpha((unsigned char)end[1])))
        end++;
    return *at == ':' && *end == ':' && end > at + 1 ? end + 1 : NULL;
}

static const char *read_mark(struct text_builder *builder, const char *line, const char *at,
                             const char *end) {
    bool after_word = at > line && word_byte(at[-1]);
    const char *close = *at == ':' && !after_word ? skip_name(at, " \n`") : NULL;
    size_t reach = (size_t)MINIMUM(end - at, (ptrdiff_t)MAX_SCAN_DISTANCE);
    if (close && *close == '`')
        return close;
    if (string_starts_with(at, "``") && reach > 2 && (close = memmem(at + 2, reach - 2, "``", 2))) {
        text_builder_take(builder, at + 2, close);
        return close + 2;
    }
    /* Leaves out the target in `text <target>`_, and the closing marks. */
    if (*at == '<' && (close = memmem(at, reach, ">`", 2)) && !memchr(at, '`', (size_t)(close - at)) &&
        at > line && at[-1] == ' ')
        return close + 1;
    if (*at == '`')
        return at + 1 + strspn(at + 1, at > line && at[-1] != ' ' ? "_" : "");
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
        const char *arguments = memmem(text, (size_t)(end - text), "::", 2);
        take_inline(builder, arguments ? arguments + 2 : text + 3, next);
    } else if (value && isspace((unsigned char)*value) && !reader->has_body) {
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
    }
    return next;
}

void render_restructured(struct text_builder *builder) {
    struct reader reader = {.builder = builder};
    for (const char *line = builder->source; *line;)
        line = take_line(&reader, line);
}
