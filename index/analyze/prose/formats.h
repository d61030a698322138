/* The renderers of the formats of prose, which write a document's text to a text builder. To add a format,
 * write a file that defines a render function, and give it a row in prose.c.
 *
 * md4c parses Markdown, and Expat XML. The other formats are read here in one pass; docs/prose.md has the
 * measurements that rule out the HTML libraries. */
#pragma once

#include "index/analyze/prose/text_builder.h"
#include "index/analyze/text/words.h"

void render_plain(struct text_builder *builder);
void render_markdown(struct text_builder *builder);
void render_restructured(struct text_builder *builder);
void render_man(struct text_builder *builder);
void render_html(struct text_builder *builder);
void render_xml(struct text_builder *builder);
void render_notebook(struct text_builder *builder);

/* The formats share the functions below. Each that returns a pointer gives the end of what it has read. */

/* Copies a line and its newline. A blank line ends a paragraph. */
const char *take_plain_line(struct text_builder *builder, const char *line);
/* Takes the fields at the start of a Markdown document, if it has any. */
const char *take_front_matter(struct text_builder *builder);
/* Writes the character that the reference at `at` stands for. Returns NULL, and writes nothing, if HTML has
 * no such reference. */
const char *take_html_entity(struct text_builder *builder, const char *at);
/* Copies text that has no tags, and decodes its references. */
void take_html_text(struct text_builder *builder, const char *at, const char *end);

enum html_context { HTML_DOCUMENT, HTML_MARKDOWN_BLOCK, HTML_MARKDOWN_INLINE };

/* Renders the HTML from `at` to `end`. Whatever is still open at `end` is closed there. */
void take_html(struct text_builder *builder, const char *at, const char *end, enum html_context context);
/* Whether an element of this name may stand within a word. */
bool is_inline_element(const char *name, size_t length);

static inline bool is_ascii_word_byte(char byte) {
    return (unsigned char)byte < 0x80 && word_byte(byte);
}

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
