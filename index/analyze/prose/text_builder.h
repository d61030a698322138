/* What the formats write a prose with. They go forwards through the file, and name its bytes by pointer. */
#pragma once

#include "index/analyze/prose/prose.h"

struct text_builder {
    struct prose *prose;
    const char *source;
    size_t length;
    const struct prose_settings *settings;

    /* Private. */
    size_t counted, copied; /* in the file: where `point` is; where the last verbatim piece ends */
    struct point point;
    VECTOR(struct prose_gap) sentence_gaps; /* from where on a sentence's end has what size */
    VECTOR(struct open_section) sections;

    bool has_title;
};

/* Copies some of the file. */
void text_builder_take(struct text_builder *builder, const char *start, const char *end);
/* Writes `text` for some ASCII on one line of the file. */
void text_builder_put(struct text_builder *builder, const char *text, const char *start, const char *end);
/* Keeps the words on either side of `at` apart; with a gap of so many positions. */
void text_builder_space(struct text_builder *builder, const char *at);
void text_builder_gap(struct text_builder *builder, const char *at, uint32_t size);
void text_builder_set_sentence_gap(struct text_builder *builder, uint32_t size);
/* Throws away all that was written. */
void text_builder_restart(struct text_builder *builder);

/* A place in the text that has been written, and in the file. */
struct text_mark {
    size_t at;
    const char *source;
};

struct text_mark text_mark(const struct text_builder *builder, const char *at);
/* Labels what was written since `from`. With a NULL `text`, that is its text. */
void text_builder_label(struct text_builder *builder, const char *name, const char *text,
                        struct text_mark from, const char *at);
/* What was written since `from` is a field, whose name is made fit for a query. */
void text_builder_field(struct text_builder *builder, const char *name, size_t length, struct text_mark from,
                        const char *at);
/* Call the first before a heading's text, and the second after it. Its section lasts up to the next heading
 * of this level or less. The first heading of level 1 is the title, unless there is one. */
struct text_mark text_builder_begin_heading(struct text_builder *builder, unsigned level, const char *at);
void text_builder_end_heading(struct text_builder *builder, unsigned level, struct text_mark from,
                              const char *at);

/* Finds the ends of sentences, and gives the labels their positions. */
void text_builder_finish(struct text_builder *builder);
