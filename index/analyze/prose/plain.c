#include "index/analyze/prose/formats.h"

const char *take_plain_line(struct pen *pen, const char *line) {
    const char *next = next_line(line);
    pen_take(pen, line, next);
    if (is_blank_line(line))
        pen_gap(pen, next, 0);
    return next;
}

void render_plain(struct pen *pen) {
    for (const char *line = pen->source; *line;)
        line = take_plain_line(pen, line);
}
