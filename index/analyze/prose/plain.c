/* Renders plain text. */
#include "index/analyze/prose/formats.h"

const char *take_plain_line(struct text_builder *builder, const char *line) {
    const char *next = next_line(line);
    text_builder_take(builder, line, next);
    if (is_blank_line(line))
        text_builder_gap(builder, next, 0);
    return next;
}

void render_plain(struct text_builder *builder) {
    for (const char *line = builder->source; *line;)
        line = take_plain_line(builder, line);
}
