#include "index/analyze/prose/text_builder.h"

#include "index/analyze/prose/english.h"
#include "index/base/strings.h"

#include <ctype.h>

enum {
    LONGEST_PIECE = 1024, /* so that a place in one is found quickly */
    LONGEST_LABEL = 1000,
    LONGEST_NAME = 100,
    MOST_LABELS = 100000,
    MOST_FILLERS = 10000000,
};

struct open_section {
    unsigned level;
    size_t label;
};

static void begin_piece(struct pen *pen, const char *at, size_t replaced) {
    size_t offset = MAXIMUM((size_t)(at - pen->source), pen->counted);
    pen->point = point_advance(pen->point, pen->source + pen->counted, offset - pen->counted);
    pen->counted = offset;
    pen->copied = SIZE_MAX;
    vector_push(&pen->prose->pieces,
                (struct prose_piece){(uint32_t)pen->prose->text.length, (uint32_t)replaced, pen->point});
}

void pen_take(struct pen *pen, const char *start, const char *end) {
    struct prose *prose = pen->prose;
    while (start < end) {
        if (!prose->pieces.count || pen->copied != (size_t)(start - pen->source) ||
            prose->text.length - prose->pieces.items[prose->pieces.count - 1].at >= LONGEST_PIECE)
            begin_piece(pen, start, 0);
        size_t length =
            end - start > LONGEST_PIECE ? utf8_floor(start, LONGEST_PIECE) : (size_t)(end - start);
        buffer_append(&prose->text, start, length);
        start += length;
        pen->copied = (size_t)(start - pen->source);
    }
}

void pen_put(struct pen *pen, const char *text, const char *start, const char *end) {
    if (!*text)
        return;
    begin_piece(pen, start, MAXIMUM((size_t)(end - start), (size_t)1));
    buffer_append_text(&pen->prose->text, text);
}

void pen_space(struct pen *pen, const char *at) {
    const struct buffer *text = &pen->prose->text;
    if (text->length && !isspace((unsigned char)text->data[text->length - 1]))
        pen_put(pen, " ", at, at);
}

void pen_gap(struct pen *pen, const char *at, uint32_t size) {
    struct prose *prose = pen->prose;
    pen_space(pen, at);
    struct prose_gap *last = prose->gaps.count ? &prose->gaps.items[prose->gaps.count - 1] : NULL;
    if (last && last->at == prose->text.length)
        last->size = MAXIMUM(last->size, size);
    else if (prose->text.length)
        vector_push(&prose->gaps, (struct prose_gap){(uint32_t)prose->text.length, size});
}

void pen_set_sentence_gap(struct pen *pen, uint32_t size) {
    vector_push(&pen->bumps, (struct prose_gap){(uint32_t)pen->prose->text.length,
                                                MINIMUM(size, (uint32_t)PROSE_LARGEST_GAP)});
}

void pen_restart(struct pen *pen) {
    prose_release(pen->prose);
    vector_release(&pen->bumps);
    vector_release(&pen->sections);
    *pen = (struct pen){pen->prose, pen->source, pen->length, .settings = pen->settings};
}

struct pen_mark pen_mark(const struct pen *pen, const char *at) {
    return (struct pen_mark){pen->prose->text.length, at};
}

/* Until the end, a label's positions are bytes of the text. */
void pen_label(struct pen *pen, const char *name, const char *text, struct pen_mark from, const char *at) {
    struct prose *prose = pen->prose;
    const char *written = buffer_text(&prose->text);
    size_t start = from.at + strspn(written + from.at, " \t\n"), length = prose->text.length - start;
    if (prose->labels.count >= MOST_LABELS || (!length && !text))
        return;
    struct label label = {arena_copy_text(&prose->arena, name),
                          NULL,
                          (uint32_t)from.at,
                          (uint32_t)prose->text.length,
                          (uint32_t)(from.source - pen->source),
                          (uint32_t)(at - pen->source),
                          {0}};
    length = length > LONGEST_LABEL ? utf8_floor(written + start, LONGEST_LABEL) : length;
    prose_locate(prose, start, start + length, &label.span);
    struct buffer folded = {0};
    buffer_append_folded(&folded, text ? text : written + start, text ? strlen(text) : length);
    label.text = arena_copy(&prose->arena, buffer_text(&folded),
                            folded.length - (folded.length && folded.data[folded.length - 1] == ' '));
    buffer_release(&folded);
    vector_push(&prose->labels, label);
}

void pen_field(struct pen *pen, const char *name, size_t length, struct pen_mark from, const char *at) {
    char *field = string_format(LABEL_META "%.*s", (int)MINIMUM(length, (size_t)LONGEST_NAME), name);
    for (char *letter = field; *letter; letter++)
        *letter = (char)(*letter == ':' ? '.' : *letter == ' ' ? '-' : tolower((unsigned char)*letter));
    pen->has_title |= string_equal(field, LABEL_META "title");
    pen_label(pen, field, NULL, from, at);
    free(field);
}

static void close_sections(struct pen *pen, unsigned level, const char *at) {
    for (; pen->sections.count && pen->sections.items[pen->sections.count - 1].level >= level;
         pen->sections.count--) {
        struct label *label = &pen->prose->labels.items[pen->sections.items[pen->sections.count - 1].label];
        label->end = (uint32_t)pen->prose->text.length;
        label->source_end = (uint32_t)(at - pen->source);
    }
}

struct pen_mark pen_begin_heading(struct pen *pen, unsigned level, const char *at) {
    pen_gap(pen, at, PROSE_BREAK);
    close_sections(pen, level, at);
    return pen_mark(pen, at);
}

void pen_end_heading(struct pen *pen, unsigned level, struct pen_mark from, const char *at) {
    if (level == 1 && !pen->has_title)
        pen_field(pen, "title", strlen("title"), from, at);
    size_t label = pen->prose->labels.count;
    pen_label(pen, LABEL_SECTION, NULL, from, at);
    if (pen->prose->labels.count > label)
        vector_push(&pen->sections, (struct open_section){level, label});
    pen_gap(pen, at, 0);
}

static int compare_gaps(const void *a, const void *b) {
    return ORDER(((const struct prose_gap *)a)->at, ((const struct prose_gap *)b)->at);
}

static void add_sentence_gaps(struct pen *pen) {
    struct prose *prose = pen->prose;
    uint32_t size = PROSE_SENTENCE_GAP;
    for (size_t at = 0, bump = 0, spent = 0, end;
         (end = english_sentence_end(buffer_text(&prose->text), &at)); at = end) {
        for (; bump < pen->bumps.count && pen->bumps.items[bump].at <= at; bump++)
            size = pen->bumps.items[bump].size;
        /* Each position of a gap costs a token, so large ones have a budget. */
        spent += size;
        vector_push(&prose->gaps,
                    (struct prose_gap){(uint32_t)end, spent > MOST_FILLERS
                                                          ? MINIMUM(size, (uint32_t)PROSE_SENTENCE_GAP)
                                                          : size});
    }
    vector_sort(&prose->gaps, compare_gaps);
}

static int compare_bounds(const void *a, const void *b) {
    return ORDER(**(uint32_t *const *)a, **(uint32_t *const *)b);
}

/* Each bound of a label becomes the position of the first word at or after it. */
static void count_words(struct pen *pen) {
    struct prose *prose = pen->prose;
    VECTOR(uint32_t *) bounds = {0};
    for (size_t i = 0; i < prose->labels.count; i++) {
        vector_push(&bounds, &prose->labels.items[i].first);
        vector_push(&bounds, &prose->labels.items[i].end);
    }
    vector_sort(&bounds, compare_bounds);
    struct table stop_words = english_stop_words(pen->settings);
    struct prose_reader reader;
    size_t next = 0;
    for (prose_reader_init(&reader, prose); prose_reader_next(&reader);) {
        for (; next < bounds.count && *bounds.items[next] <= reader.word.start; next++)
            *bounds.items[next] = reader.word.position;
        prose->length +=
            table_get(&stop_words, reader.word.folded, reader.word.length) ? 0 : reader.word.part_count;
    }
    while (next < bounds.count)
        *bounds.items[next++] = reader.word.position;
    table_release(&stop_words);
    vector_release(&bounds);
}

void pen_finish(struct pen *pen) {
    buffer_append(&pen->prose->text, "", 0);
    close_sections(pen, 0, pen->source + pen->length);
    add_sentence_gaps(pen);
    count_words(pen);
    vector_release(&pen->bumps);
    vector_release(&pen->sections);
}
