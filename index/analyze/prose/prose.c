#include "index/analyze/prose/prose.h"

#include "index/analyze/embedded/notebook.h"
#include "index/analyze/prose/formats.h"
#include "index/base/strings.h"

#include <assert.h>

static const struct {
    const char *language;
    void (*render)(struct text_builder *builder);
} formats[] = {{"Text", render_plain},
               {"Markdown", render_markdown},
               {"ReStructuredText", render_restructured},
               {"Man", render_man},
               {"HTML", render_html},
               {"XML", render_xml},
               {NOTEBOOK_LANGUAGE, render_notebook}};

bool prose_render(struct prose *prose, const char *language, const struct buffer *text,
                  const struct prose_settings *settings) {
    for (size_t i = 0; settings && settings->enabled && i < COUNT_OF(formats); i++) {
        if (string_equal(formats[i].language, language)) {
            struct text_builder builder = {prose, buffer_text(text), text->length, .settings = settings};
            formats[i].render(&builder);
            text_builder_finish(&builder);
            return true;
        }
    }
    return false;
}

enum prose_type prose_type_of(const struct prose *prose) {
    for (size_t i = 0; i < prose->labels.count; i++)
        if (string_equal(prose->labels.items[i].name, LABEL_BOOST))
            return PROSE_BOOSTED;
    return prose->text.data ? PROSE_PLAIN : PROSE_NONE;
}

void prose_keep_labels(struct prose *from, struct prose *to) {
    assert(!to->text.data && !to->labels.count);
    *to = (struct prose){.labels = from->labels, .length = from->length, .arena = from->arena};
    *from = (struct prose){from->text, from->pieces, from->gaps, .chunks = from->chunks};
}

void prose_release(struct prose *prose) {
    buffer_release(&prose->text);
    vector_release(&prose->pieces);
    vector_release(&prose->gaps);
    vector_release(&prose->chunks);
    vector_release(&prose->labels);
    arena_release(&prose->arena);
    *prose = (struct prose){0};
}

static size_t piece_at(const struct prose *prose, size_t at) {
    size_t after;
    SEEK_FIRST(after, prose->pieces.count, prose->pieces.items[after].at > at);
    return after ? after - 1 : 0;
}

/* With `after`, the place that follows the byte before `at`. */
static struct point point_at(const struct prose *prose, size_t at, bool after) {
    const struct prose_piece *piece = &prose->pieces.items[piece_at(prose, at - after)];
    struct point point = piece->point;
    for (int i = 0; after && i < ENCODING_COUNT; i++)
        point.column[i] += piece->replaced;
    return piece->replaced || at < piece->at
               ? point
               : point_advance(point, prose->text.data + piece->at, at - piece->at);
}

size_t prose_locate(const struct prose *prose, size_t start, size_t end, struct span *span) {
    *span = (struct span){0};
    if (!prose->pieces.count)
        return end;
    struct point first = point_at(prose, start, false);
    const char *line_end = memchr(prose->text.data + start, '\n', end - start);
    end = line_end ? (size_t)(line_end - prose->text.data) : end;
    for (size_t next = piece_at(prose, start) + 1;
         next < prose->pieces.count && prose->pieces.items[next].at < end; next++)
        end = prose->pieces.items[next].point.line != first.line ? prose->pieces.items[next].at : end;
    size_t last = end;
    while (last > start && prose->text.data[last - 1] == ' ')
        last--;
    struct point beyond = last > start ? point_at(prose, last, true) : first;
    span->line = first.line;
    for (int i = 0; i < ENCODING_COUNT; i++) {
        span->start[i] = first.column[i];
        span->length[i] = beyond.column[i] - MINIMUM(first.column[i], beyond.column[i]);
    }
    return end;
}

size_t prose_offset_of(const struct prose *prose, const struct span *span) {
    const struct prose_piece *pieces = prose->pieces.items;
    uint32_t column = span->start[ENCODING_UTF8];
    size_t after;
    SEEK_FIRST(after, prose->pieces.count,
               pieces[after].point.line != span->line ? pieces[after].point.line > span->line
                                                      : pieces[after].point.column[ENCODING_UTF8] > column);
    if (!after || pieces[after - 1].point.line != span->line)
        return SIZE_MAX;
    size_t at = pieces[after - 1].at + (column - pieces[after - 1].point.column[ENCODING_UTF8]),
           end = pieces[after - 1].replaced    ? pieces[after - 1].at + 1
                 : after < prose->pieces.count ? pieces[after].at
                                               : prose->text.length;
    return at < end ? at : SIZE_MAX;
}

bool prose_replaces_lines(const char *language) {
    return string_equal(language, NOTEBOOK_LANGUAGE);
}

void prose_reader_init(struct prose_reader *reader, const struct prose *prose) {
    reader->prose = prose;
    reader->next_gap = 0;
    identifier_rewind(&reader->word);
}

bool prose_reader_next(struct prose_reader *reader) {
    const struct prose *prose = reader->prose;
    if (!identifier_next(&reader->word, buffer_text(&prose->text), prose->text.length))
        return false;
    reader->gap = 0;
    for (;
         reader->next_gap < prose->gaps.count && prose->gaps.items[reader->next_gap].at <= reader->word.start;
         reader->next_gap++)
        reader->gap = MAXIMUM(reader->gap, prose->gaps.items[reader->next_gap].size);
    reader->word.position += reader->gap >= PROSE_BREAK ? 1 : reader->gap;
    return true;
}
