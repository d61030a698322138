/* The renderers of the formats of prose, which write a document's text to a text builder. To add a format,
 * write a file that defines a render function, and give it a row in prose.c.
 *
 * Every format but XML is parsed here in one pass, without a library: the libraries give no way back from the
 * text to the file's bytes, or can be made to take exponential time. */
#pragma once

#include "index/analyze/prose/text_builder.h"

void render_plain(struct text_builder *builder);
void render_markdown(struct text_builder *builder);
void render_restructured(struct text_builder *builder);
void render_man(struct text_builder *builder);
void render_html(struct text_builder *builder);
void render_xml(struct text_builder *builder);

/* The formats share the functions below. Each that returns a pointer gives the end of what it has read. */

/* Copies a line and its newline. A blank line ends a paragraph. */
const char *take_plain_line(struct text_builder *builder, const char *line);
/* Writes the character that the reference at `at` stands for, or else the ampersand as it is. */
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
