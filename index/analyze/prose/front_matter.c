/* Renders the front matter of a Markdown document, in YAML or TOML, as metadata fields. */
#include "index/analyze/prose/formats.h"
#include "index/base/strings.h"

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

const char *take_front_matter(struct text_builder *builder) {
    const char *text = builder->source, *first = next_line(text);
    bool is_toml = string_starts_with(text, "+++");
    if (!(is_toml || string_starts_with(text, "---")) || !is_blank_line(text + 3))
        return text;
    const char *end = strstr(text + 3, is_toml ? "\n+++" : "\n---");
    if (!end ||
        (end >= first && !memchr(first, is_toml ? '=' : ':', strcspn(first, "\n")) && !strchr("#[", *first)))
        return text;
    for (const char *line = first; line < end;) {
        const char *key = line, *sign = line + strcspn(line, is_toml ? "=\n" : ":\n");
        size_t length = (size_t)(sign - key);
        struct text_mark from = text_mark(builder, sign);
        /* A line without a key, such as a comment or the rest of a long string, is text of no field. */
        bool has_key = *sign != '\n';
        take_value(builder, has_key ? sign + 1 : line, end_of_line(line));
        for (line = next_line(line); line < end && strchr(" \t-]", *line); line = next_line(line))
            take_value(builder, line, end_of_line(line));
        while (length && key[length - 1] == ' ')
            length--;
        if (has_key)
            text_builder_field(builder, key, length, from, line);
        text_builder_gap(builder, line, PROSE_BREAK);
    }
    return next_line(end + 1);
}
