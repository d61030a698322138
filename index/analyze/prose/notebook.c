/* Renders a Jupyter notebook as the source of its cells, without JSON's escapes and without outputs. */
#include "index/analyze/embedded/notebook.h"
#include "index/analyze/prose/formats.h"
#include "index/base/strings.h"

#define BASE64_MARK ";base64,"

enum { MAX_HEADING_LEVEL = 6 };

/* The state within one cell. */
struct writer {
    struct text_builder *builder;
    enum cell_type type;
    bool line_has_text, in_fence, in_base64;
    unsigned level; /* of the heading that is open, or 0 */
    struct text_mark heading;
};

/* Opens a heading if a line of Markdown is one. Returns where the line's text starts. */
static const char *begin_line(struct writer *writer, const char *line) {
    writer->line_has_text = true;
    writer->in_fence ^= string_starts_with(line, "```");
    size_t level = strspn(line, "#");
    if (writer->type != CELL_MARKDOWN || writer->in_fence || !level || level > MAX_HEADING_LEVEL ||
        line[level] != ' ')
        return line;
    writer->level = (unsigned)level;
    writer->heading = text_builder_begin_heading(writer->builder, writer->level, line);
    return line + level + 1;
}

/* A snippet is a line of code, or lies within a paragraph of text. */
static void end_line(struct writer *writer, const char *at) {
    if (writer->level)
        text_builder_end_heading(writer->builder, writer->level, writer->heading, at);
    else if (writer->type == CELL_CODE || writer->in_fence || !writer->line_has_text)
        text_builder_gap(writer->builder, at, 0);
    writer->level = 0;
    writer->line_has_text = writer->in_base64 = false;
}

/* Copies text without the data of the images that are inlined in it. */
static void take_text(struct writer *writer, const char *at, const char *end) {
    while (at < end) {
        while (writer->in_base64 && at < end && (is_ascii_word_byte(*at) || strchr("+/=", *at)))
            at++;
        if (at == end)
            return;
        const char *mark = memmem(at, (size_t)(end - at), BASE64_MARK, strlen(BASE64_MARK)),
                   *next = mark ? mark + strlen(BASE64_MARK) : end;
        text_builder_take(writer->builder, at, next);
        writer->in_base64 = mark;
        at = next;
    }
}

static void take_piece(struct writer *writer, const struct json_piece *piece) {
    if (*piece->character == '\n') {
        text_builder_put(writer->builder, "\n", piece->start, piece->end);
        end_line(writer, piece->end);
        return;
    }
    const char *start = writer->line_has_text ? piece->start : begin_line(writer, piece->start);
    if (!*piece->character)
        take_text(writer, start, piece->end);
    else if (!writer->in_base64 || *piece->character != '/')
        text_builder_put(writer->builder, piece->character, piece->start, piece->end);
}

static void take_cell(struct text_builder *builder, const struct notebook *notebook,
                      const struct cell *cell) {
    struct writer writer = {builder, cell->type, .level = 0};
    text_builder_set_sentence_gap(builder, cell->type == CELL_CODE ? 0 : PROSE_SENTENCE_GAP);
    for (size_t i = cell->first; i < cell->end; i++) {
        struct json_literal rest = notebook->literals.items[i];
        for (struct json_piece piece; json_literal_next(&rest, &piece);)
            take_piece(&writer, &piece);
    }
    const char *end = notebook->literals.items[cell->end - 1].end;
    if (writer.line_has_text)
        take_piece(&writer, &(struct json_piece){end, end, "\n"});
    text_builder_gap(builder, end, PROSE_BREAK);
}

void render_notebook(struct text_builder *builder) {
    struct notebook notebook;
    if (!notebook_read(&notebook, builder->source, builder->length)) {
        render_plain(builder);
        return;
    }
    for (size_t i = 0; i < notebook.cells.count; i++)
        if (notebook.cells.items[i].end > notebook.cells.items[i].first)
            take_cell(builder, &notebook, &notebook.cells.items[i]);
    notebook_release(&notebook);
}
