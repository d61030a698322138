/* Renders Markdown with md4c: CommonMark, and GitHub's tables, task lists and strikethrough. */
#include "index/analyze/prose/formats.h"
#include "index/analyze/prose/markdown_mask.h"

#include <md4c.h>

/* md4c copies a reference's target at each use. The copies may add up to this many times the file's size. */
enum { MAX_TARGET_EXPANSION = 100 };

/* What has to separate the text so far from the next text, from the weakest to the strongest. */
enum separator { SEPARATOR_NONE, SEPARATOR_WORD, SEPARATOR_SPACE };

/* md4c gives the place of text but not of markup, so markup takes effect at the text beside it. All pointers
 * but `masked` point into the builder's source. */
struct reader {
    struct text_builder *builder;
    const char *body, *masked; /* what follows the front matter; the copy of it that md4c reads */
    const char *at;            /* the end of the last text */
    const char *html;          /* the start of raw HTML that ends at `at` and is not yet rendered, or NULL */
    const char *row;           /* `at` as it was when the last table row began */
    enum separator separator;
    bool in_code_block, in_html_block;
    unsigned level;           /* of the heading that is open, or 0 */
    struct text_mark heading; /* its `source` is NULL until the heading's first text */
    size_t target_budget;     /* in bytes */
};

static void separate(struct reader *reader, enum separator separator) {
    reader->separator = MAXIMUM(reader->separator, separator);
}

static void flush_html(struct reader *reader) {
    if (reader->html)
        take_html(reader->builder, reader->html, reader->at,
                  reader->in_html_block ? HTML_MARKDOWN_BLOCK : HTML_MARKDOWN_INLINE);
    reader->html = NULL;
}

/* Writes what has to come before the text at `start`. */
static void begin_text(struct reader *reader, const char *start) {
    struct text_builder *builder = reader->builder;
    const struct buffer *written = &builder->prose->text;
    size_t skipped = (size_t)(start - reader->at);
    if (reader->level && !reader->heading.source) {
        const char *newline = memrchr(reader->at, '\n', skipped);
        reader->heading =
            text_builder_begin_heading(builder, reader->level, newline ? newline + 1 : reader->at);
    } else if (reader->separator == SEPARATOR_SPACE) {
        /* Taking the file's own white space keeps the lines of a paragraph in one piece. */
        if (strspn(reader->at, " \t\n") >= skipped)
            text_builder_take(builder, reader->at, start);
        text_builder_space(builder, reader->at);
        if (reader->in_code_block && count_line_ends(reader->at, skipped) > 1)
            text_builder_gap(builder, start, 0);
    } else if (reader->separator == SEPARATOR_WORD && written->length &&
               is_ascii_word_byte(written->data[written->length - 1]) && is_ascii_word_byte(*start)) {
        text_builder_space(builder, reader->at);
    }
    reader->separator = SEPARATOR_NONE;
}

static int on_text(MD_TEXTTYPE type, const MD_CHAR *text, MD_SIZE length, void *context) {
    struct reader *reader = context;
    size_t offset = (uintptr_t)text - (uintptr_t)reader->masked;
    if (type != MD_TEXT_HTML)
        flush_html(reader);
    /* Line ends and indentation come as strings of md4c's own. */
    if (offset >= reader->builder->length - (size_t)(reader->body - reader->builder->source)) {
        separate(reader, reader->html ? SEPARATOR_NONE : SEPARATOR_SPACE);
        return 0;
    }
    const char *start = MAXIMUM(reader->body + offset, reader->at), *end = reader->body + offset + length;
    if (start >= end)
        return 0;
    if (!reader->html)
        begin_text(reader, start);
    if (type == MD_TEXT_HTML)
        reader->html = reader->html ? reader->html : start;
    else if (type == MD_TEXT_ENTITY)
        take_html_text(reader->builder, start, end);
    else
        text_builder_take(reader->builder, start, end);
    reader->at = end;
    return 0;
}

static int on_span_edge(MD_SPANTYPE type, void *detail, void *context) {
    struct reader *reader = context;
    (void)detail;
    flush_html(reader);
    if (type == MD_SPAN_CODE || type == MD_SPAN_IMG)
        separate(reader, type == MD_SPAN_CODE ? SEPARATOR_WORD : SEPARATOR_SPACE);
    return 0;
}

static int on_enter_span(MD_SPANTYPE type, void *detail, void *context) {
    struct reader *reader = context;
    const MD_SPAN_A_DETAIL *link = detail;
    const MD_SPAN_IMG_DETAIL *image = detail;
    size_t size = type == MD_SPAN_A     ? (size_t)link->href.size + link->title.size
                  : type == MD_SPAN_IMG ? (size_t)image->src.size + image->title.size
                                        : 0;
    if (size > reader->target_budget)
        return -1;
    reader->target_budget -= size;
    return on_span_edge(type, detail, context);
}

static void end_block(struct reader *reader, MD_BLOCKTYPE type) {
    flush_html(reader);
    if (type == MD_BLOCK_TH || type == MD_BLOCK_TD)
        separate(reader, SEPARATOR_SPACE);
    else
        text_builder_gap(reader->builder, reader->at, 0);
}

static int on_enter_block(MD_BLOCKTYPE type, void *detail, void *context) {
    struct reader *reader = context;
    end_block(reader, type);
    reader->in_code_block = type == MD_BLOCK_CODE;
    reader->in_html_block = type == MD_BLOCK_HTML;
    if (type == MD_BLOCK_TR)
        reader->row = reader->at;
    if (type == MD_BLOCK_H) {
        reader->level = ((const MD_BLOCK_H_DETAIL *)detail)->level;
        reader->heading.source = NULL;
    }
    return 0;
}

/* md4c drops the cells for which a table has no column. This takes them as they are. */
static void take_excess_cells(struct reader *reader) {
    if (reader->at == reader->row)
        return;
    const char *end = end_of_line(reader->at), *bar = memchr(reader->at, '|', (size_t)(end - reader->at));
    if (!bar || bar + strspn(bar, "| \t") == end)
        return;
    text_builder_space(reader->builder, bar);
    text_builder_take(reader->builder, bar + 1, end);
    reader->at = end;
}

static int on_leave_block(MD_BLOCKTYPE type, void *detail, void *context) {
    struct reader *reader = context;
    (void)detail;
    flush_html(reader);
    if (type == MD_BLOCK_TR)
        take_excess_cells(reader);
    if (type == MD_BLOCK_H && reader->heading.source)
        text_builder_end_heading(reader->builder, reader->level, reader->heading, end_of_line(reader->at));
    else if (type == MD_BLOCK_H)
        text_builder_gap(reader->builder, reader->at, PROSE_BREAK);
    end_block(reader, type);
    reader->level = 0;
    reader->in_code_block = reader->in_html_block = false;
    return 0;
}

void render_markdown(struct text_builder *builder) {
    static const MD_PARSER parser = {.flags = MD_FLAG_TABLES | MD_FLAG_TASKLISTS | MD_FLAG_STRIKETHROUGH,
                                     .enter_block = on_enter_block,
                                     .leave_block = on_leave_block,
                                     .enter_span = on_enter_span,
                                     .leave_span = on_span_edge,
                                     .text = on_text};
    const char *body = take_front_matter(builder);
    char *masked = markdown_mask(body);
    struct reader reader = {builder, body, masked, body,
                            .target_budget = MAX_TARGET_EXPANSION * builder->length};
    if (md_parse(masked, (MD_SIZE)strlen(masked), &parser, &reader) != 0) {
        text_builder_restart(builder);
        render_plain(builder);
    }
    free(masked);
}
