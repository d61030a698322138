#include "index/analyze/prose/text_builder.h"

#include "index/analyze/prose/english.h"
#include "index/base/strings.h"

#include <ctype.h>

enum {
    MAX_PIECE_LENGTH = 1024, /* so that a place in a piece is found quickly */
    MAX_LABEL_LENGTH = 1000,
    MAX_NAME_LENGTH = 100,
    MAX_LABELS = 100000,
    MAX_FILLERS = 10000000,
};

struct open_section {
    unsigned level;
    size_t label;
};

static void begin_piece(struct text_builder *builder, const char *at, size_t replaced) {
    size_t offset = MAXIMUM((size_t)(at - builder->source), builder->counted);
    builder->point =
        point_advance(builder->point, builder->source + builder->counted, offset - builder->counted);
    builder->counted = offset;
    builder->copied = SIZE_MAX;
    vector_push(&builder->prose->pieces, (struct prose_piece){(uint32_t)builder->prose->text.length,
                                                              (uint32_t)replaced, builder->point});
}

void text_builder_take(struct text_builder *builder, const char *start, const char *end) {
    struct prose *prose = builder->prose;
    /* White space at the end of a heading's line has been counted with the heading. */
    while (start < end && start < builder->source + builder->counted && isspace((unsigned char)*start))
        start++;
    while (start < end) {
        if (!prose->pieces.count || builder->copied != (size_t)(start - builder->source) ||
            prose->text.length - prose->pieces.items[prose->pieces.count - 1].at >= MAX_PIECE_LENGTH)
            begin_piece(builder, start, 0);
        size_t length =
            end - start > MAX_PIECE_LENGTH ? utf8_floor(start, MAX_PIECE_LENGTH) : (size_t)(end - start);
        buffer_append(&prose->text, start, length);
        start += length;
        builder->copied = (size_t)(start - builder->source);
    }
}

void text_builder_put(struct text_builder *builder, const char *text, const char *start, const char *end) {
    if (!*text)
        return;
    begin_piece(builder, start, MAXIMUM((size_t)(end - start), (size_t)1));
    buffer_append_text(&builder->prose->text, text);
}

void text_builder_space(struct text_builder *builder, const char *at) {
    const struct buffer *text = &builder->prose->text;
    if (text->length && !isspace((unsigned char)text->data[text->length - 1]))
        text_builder_put(builder, " ", at, at);
}

void text_builder_gap(struct text_builder *builder, const char *at, uint32_t size) {
    struct prose *prose = builder->prose;
    text_builder_space(builder, at);
    struct prose_gap *last = prose->gaps.count ? &prose->gaps.items[prose->gaps.count - 1] : NULL;
    if (last && last->at == prose->text.length)
        last->size = MAXIMUM(last->size, size);
    else if (prose->text.length)
        vector_push(&prose->gaps, (struct prose_gap){(uint32_t)prose->text.length, size});
}

void text_builder_set_sentence_gap(struct text_builder *builder, uint32_t size) {
    vector_push(&builder->sentence_gaps, (struct prose_gap){(uint32_t)builder->prose->text.length,
                                                            MINIMUM(size, (uint32_t)PROSE_MAX_GAP)});
}

void text_builder_restart(struct text_builder *builder) {
    prose_release(builder->prose);
    vector_release(&builder->sentence_gaps);
    vector_release(&builder->sections);
    *builder = (struct text_builder){builder->prose, builder->source, builder->length,
                                     .settings = builder->settings};
}

struct text_mark text_mark(const struct text_builder *builder, const char *at) {
    return (struct text_mark){builder->prose->text.length, at};
}

/* Until text_builder_finish(), a label's `first` and `end` are byte offsets in the text. */
void text_builder_label(struct text_builder *builder, const char *name, const char *text,
                        struct text_mark from, const char *at) {
    struct prose *prose = builder->prose;
    const char *written = buffer_text(&prose->text);
    size_t start = from.at + strspn(written + from.at, " \t\n"), length = prose->text.length - start;
    if (prose->labels.count >= MAX_LABELS || (!length && !text))
        return;
    struct label label = {arena_copy_text(&prose->arena, name),
                          NULL,
                          (uint32_t)from.at,
                          (uint32_t)prose->text.length,
                          (uint32_t)(from.source - builder->source),
                          (uint32_t)(at - builder->source),
                          {0}};
    length = length > MAX_LABEL_LENGTH ? utf8_floor(written + start, MAX_LABEL_LENGTH) : length;
    prose_locate(prose, start, start + length, &label.span);
    struct buffer folded = {0};
    buffer_append_folded(&folded, text ? text : written + start, text ? strlen(text) : length);
    label.text = arena_copy(&prose->arena, buffer_text(&folded),
                            folded.length - (folded.length && folded.data[folded.length - 1] == ' '));
    buffer_release(&folded);
    vector_push(&prose->labels, label);
}

void text_builder_field(struct text_builder *builder, const char *name, size_t length, struct text_mark from,
                        const char *at) {
    char *field = string_format(LABEL_META "%.*s", (int)MINIMUM(length, (size_t)MAX_NAME_LENGTH), name);
    for (char *letter = field; *letter; letter++)
        *letter = (char)(*letter == ':' ? '.' : *letter == ' ' ? '-' : tolower((unsigned char)*letter));
    builder->has_title |= string_equal(field, LABEL_META "title");
    text_builder_label(builder, field, NULL, from, at);
    free(field);
}

static void close_sections(struct text_builder *builder, unsigned level, const char *at) {
    for (; builder->sections.count && builder->sections.items[builder->sections.count - 1].level >= level;
         builder->sections.count--) {
        struct label *label =
            &builder->prose->labels.items[builder->sections.items[builder->sections.count - 1].label];
        label->end = (uint32_t)builder->prose->text.length;
        label->source_end = (uint32_t)(at - builder->source);
    }
}

struct text_mark text_builder_begin_heading(struct text_builder *builder, unsigned level, const char *at) {
    text_builder_gap(builder, at, PROSE_BREAK);
    close_sections(builder, level, at);
    return text_mark(builder, at);
}

void text_builder_end_heading(struct text_builder *builder, unsigned level, struct text_mark from,
                              const char *at) {
    if (level == 1 && !builder->has_title)
        text_builder_field(builder, "title", strlen("title"), from, at);
    size_t label = builder->prose->labels.count;
    text_builder_label(builder, LABEL_SECTION, NULL, from, at);
    if (builder->prose->labels.count > label)
        vector_push(&builder->sections, (struct open_section){level, label});
    text_builder_gap(builder, at, 0);
}

static int compare_gaps(const void *a, const void *b) {
    return ORDER(((const struct prose_gap *)a)->at, ((const struct prose_gap *)b)->at);
}

static void add_sentence_gaps(struct text_builder *builder) {
    struct prose *prose = builder->prose;
    uint32_t size = PROSE_SENTENCE_GAP;
    for (size_t at = 0, next_setting = 0, spent = 0, end;
         (end = english_sentence_end(buffer_text(&prose->text), &at)); at = end) {
        for (; next_setting < builder->sentence_gaps.count &&
               builder->sentence_gaps.items[next_setting].at <= at;
             next_setting++)
            size = builder->sentence_gaps.items[next_setting].size;
        /* Each position of a gap costs a token, so large ones have a budget. */
        spent += size;
        vector_push(&prose->gaps,
                    (struct prose_gap){(uint32_t)end, spent > MAX_FILLERS
                                                          ? MINIMUM(size, (uint32_t)PROSE_SENTENCE_GAP)
                                                          : size});
    }
    vector_sort(&prose->gaps, compare_gaps);
}

static int compare_bounds(const void *a, const void *b) {
    return ORDER(**(uint32_t *const *)a, **(uint32_t *const *)b);
}

/* Cuts a document into chunks, as its words go by. */
struct chunker {
    size_t step, overlap; /* in words */
    size_t words, next_start, next_end, ended;
};

static struct chunker chunker_of(const struct text_builder *builder) {
    const struct prose_settings *settings = builder->settings;
    /* A word takes at least two bytes. */
    size_t overlap = (size_t)MINIMUM(settings->chunk_overlap, settings->chunk_size / 2),
           step = MAXIMUM((size_t)settings->chunk_size - overlap,
                          builder->prose->text.length / PROSE_MAX_CHUNKS + 1);
    return (struct chunker){step, overlap, .next_end = step + overlap};
}

static inline void chunker_add(struct chunker *chunker, struct prose *prose, const struct identifier *word) {
    struct prose_edge edge = {word->start, word->position};
    if (chunker->words == chunker->next_start) {
        vector_push(&prose->chunks,
                    (struct prose_chunk){.start = chunker->words ? edge : (struct prose_edge){0}});
        chunker->next_start += chunker->step;
    }
    if (chunker->words++ == chunker->next_end) {
        prose->chunks.items[chunker->ended++].end = edge;
        chunker->next_end += chunker->step;
    }
}

/* Finds the length and the chunks. Each bound of a label becomes the position of the first word at or after
 * it. */
static void count_words(struct text_builder *builder) {
    struct prose *prose = builder->prose;
    VECTOR(uint32_t *) bounds = {0};
    for (size_t i = 0; i < prose->labels.count; i++) {
        vector_push(&bounds, &prose->labels.items[i].first);
        vector_push(&bounds, &prose->labels.items[i].end);
    }
    vector_sort(&bounds, compare_bounds);
    struct table stop_words = english_stop_words(builder->settings);
    /* For each first byte, a bit for each length of a stop word, modulo 32. It spares most words the lookup.
     */
    uint32_t stop_lengths[256] = {0};
    size_t position = 0;
    for (const char *word; (word = table_next(&stop_words, &position));)
        stop_lengths[(uint8_t)*word] |= 1U << strcspn(word, " ") % 32;
    struct chunker chunker = chunker_of(builder);
    struct prose_reader reader;
    size_t next = 0;
    for (prose_reader_init(&reader, prose); prose_reader_next(&reader);) {
        for (; next < bounds.count && *bounds.items[next] <= reader.word.start; next++)
            *bounds.items[next] = reader.word.position;
        const struct identifier *word = &reader.word;
        if (!(stop_lengths[(uint8_t)*word->folded] >> word->length % 32 & 1) ||
            !table_get(&stop_words, word->folded, word->length))
            prose->length += word->part_count;
        chunker_add(&chunker, prose, word);
    }
    while (chunker.ended < prose->chunks.count)
        prose->chunks.items[chunker.ended++].end =
            (struct prose_edge){(uint32_t)prose->text.length, reader.word.position};
    while (next < bounds.count)
        *bounds.items[next++] = reader.word.position;
    table_release(&stop_words);
    vector_release(&bounds);
}

void text_builder_finish(struct text_builder *builder) {
    buffer_append(&builder->prose->text, "", 0);
    close_sections(builder, 0, builder->source + builder->length);
    add_sentence_gaps(builder);
    count_words(builder);
    vector_release(&builder->sentence_gaps);
    vector_release(&builder->sections);
}
