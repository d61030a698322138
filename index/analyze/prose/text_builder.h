/* What the formats write a prose with. They go forwards through the file, and name its bytes by pointer. */
#pragma once

#include "index/analyze/prose/prose.h"

struct pen {
    struct prose *prose;
    const char *source;
    size_t length;
    const struct prose_settings *settings;

    /* Private. */
    size_t counted, copied; /* in the file: where `point` is; where the last verbatim piece ends */
    struct point point;
    VECTOR(struct prose_gap) bumps; /* from where on a sentence's end has what size */
    VECTOR(struct open_section) sections;

    bool has_title;
};

/* Copies some of the file. */
void pen_take(struct pen *pen, const char *start, const char *end);
/* Writes `text` for some ASCII on one line of the file. */
void pen_put(struct pen *pen, const char *text, const char *start, const char *end);
/* Keeps the words on either side of `at` apart; with a gap of so many positions. */
void pen_space(struct pen *pen, const char *at);
void pen_gap(struct pen *pen, const char *at, uint32_t size);
void pen_set_sentence_gap(struct pen *pen, uint32_t size);
/* Throws away all that was written. */
void pen_restart(struct pen *pen);

/* A place in the text that has been written, and in the file. */
struct pen_mark {
    size_t at;
    const char *source;
};

struct pen_mark pen_mark(const struct pen *pen, const char *at);
/* Labels what was written since `from`. With a NULL `text`, that is its text. */
void pen_label(struct pen *pen, const char *name, const char *text, struct pen_mark from, const char *at);
/* What was written since `from` is a field, whose name is made fit for a query. */
void pen_field(struct pen *pen, const char *name, size_t length, struct pen_mark from, const char *at);
/* Call the first before a heading's text, and the second after it. Its section lasts up to the next heading
 * of this level or less. The first heading of level 1 is the title, unless there is one. */
struct pen_mark pen_begin_heading(struct pen *pen, unsigned level, const char *at);
void pen_end_heading(struct pen *pen, unsigned level, struct pen_mark from, const char *at);

/* Finds the ends of sentences, and gives the labels their positions. */
void pen_finish(struct pen *pen);
