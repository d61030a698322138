/* The text builder, with which the renderers of formats.h write a struct prose. A renderer goes forwards
 * through the file, and names its bytes by pointers into `source`. */
#pragma once

#include "index/analyze/prose/prose.h"

struct text_builder {
    struct prose *prose;
    const char *source;
    size_t length;
    const struct prose_settings *settings;

    /* Private. */
    size_t counted, copied; /* offsets in the file: of `point`; of the end of the last verbatim piece */
    struct point point;
    VECTOR(struct prose_gap) sentence_gaps; /* from which offset on the gap after a sentence has which size */
    VECTOR(struct open_section) sections;

    bool has_title;
};

/* Copies the file's bytes from `start` to `end` into the text. */
void text_builder_take(struct text_builder *builder, const char *start, const char *end);
/* Writes `text` in place of the file's bytes from `start` to `end`, which are ASCII and on one line. */
void text_builder_put(struct text_builder *builder, const char *text, const char *start, const char *end);
/* Keeps the words on either side of `at` apart. */
void text_builder_space(struct text_builder *builder, const char *at);
/* Keeps the words on either side of `at` apart by a gap of `size` positions; see struct prose_gap. */
void text_builder_gap(struct text_builder *builder, const char *at, uint32_t size);
/* Sets the size of the gap after each sentence from here on. */
void text_builder_set_sentence_gap(struct text_builder *builder, uint32_t size);
/* Throws away all that was written. */
void text_builder_restart(struct text_builder *builder);

/* A place in the text that has been written, and in the file. */
struct text_mark {
    size_t at;
    const char *source;
};

struct text_mark text_mark(const struct text_builder *builder, const char *at);
/* Labels what was written since `from`, up to `at` in the file. With a NULL `text`, what was written is the
 * label's text. */
void text_builder_label(struct text_builder *builder, const char *name, const char *text,
                        struct text_mark from, const char *at);
/* Labels what was written since `from` as a metadata field. The name is normalized so that a query can spell
 * it. */
void text_builder_field(struct text_builder *builder, const char *name, size_t length, struct text_mark from,
                        const char *at);
/* Call before a heading's text. The heading's section lasts up to the next heading of this level or less. */
struct text_mark text_builder_begin_heading(struct text_builder *builder, unsigned level, const char *at);
/* Call after a heading's text. The first heading of level 1 becomes the title, unless the document has
 * one. */
void text_builder_end_heading(struct text_builder *builder, unsigned level, struct text_mark from,
                              const char *at);

/* Finds the ends of sentences, and gives the labels their positions. */
void text_builder_finish(struct text_builder *builder);
