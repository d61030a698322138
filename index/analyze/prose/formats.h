/* The formats of prose. Another one is a file that defines such a function, and a row in prose.c.
 *
 * But for XML they are read by hand, in one pass: the libraries for them give no way back from the text to
 * the file's bytes, or can be made to take exponential time. */
#pragma once

#include "index/analyze/prose/text_builder.h"

void render_plain(struct text_builder *builder);
void render_markdown(struct text_builder *builder);
void render_restructured(struct text_builder *builder);
void render_man(struct text_builder *builder);
void render_html(struct text_builder *builder);
void render_xml(struct text_builder *builder);

/* What the formats share. Each of these that returns a pointer gives the end of what it has read. */

/* A line and its end; one that is blank ends a paragraph. */
const char *take_plain_line(struct text_builder *builder, const char *line);
/* A character reference, or else the ampersand as it is. */
const char *take_html_entity(struct text_builder *builder, const char *at);
/* Passes over a tag or a comment that starts at `at` and ends before `end`; NULL if there is none. */
const char *skip_html_tag(const char *at, const char *end);
/* Whether an element of this name may stand within a word. */
bool is_inline_element(const char *name, size_t length);

static inline const char *end_of_line(const char *line) {
    return strchrnul(line, '\n');
}

static inline const char *next_line(const char *line) {
    line = end_of_line(line);
    return line + (*line != '\0');
}

static inline const char *skip_blanks(const char *at) {
    return at + strspn(at, " \t");
}

static inline bool is_blank_line(const char *line) {
    return !*skip_blanks(line) || *skip_blanks(line) == '\n';
}
