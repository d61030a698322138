/* A document as a reader sees it: its text without markup, with the way back to the file for each piece. */
#pragma once

#include "index/analyze/prose/settings.h"
#include "index/analyze/text/identifier.h"
#include "index/base/arena.h"
#include "index/base/utf8.h"
#include "index/base/vector.h"

/* The text from `at` up to the next piece. */
struct prose_piece {
    uint32_t at;
    uint32_t
        replaced; /* the ASCII bytes of the file that it stands for, as é does for &eacute;; 0 if verbatim */
    struct point point;
};

enum { PROSE_SENTENCE_GAP = 5, PROSE_MAX_GAP = 1000, PROSE_BREAK = PROSE_MAX_GAP + 1 };

/* Positions that are left out before the next word. None, at a paragraph's end, only ends a blurb. A break
 * takes one, and no proximity crosses it. Where several meet, the largest counts. */
struct prose_gap {
    uint32_t at, size;
};

#define LABEL_SECTION "section"
#define LABEL_BOOST "boost"
#define LABEL_META "meta."

/* A stretch of a document that has a heading or a type, is a field, or has a boost. */
struct label {
    const char *name, *text;
    uint32_t first, end;               /* positions */
    uint32_t source_start, source_end; /* bytes of the file */
    struct span span;                  /* where the file has the text */
};

/* The whole of one, or some chunks in a row. Zeroed, there is none. */
struct prose {
    struct buffer text;
    VECTOR(struct prose_piece) pieces;
    VECTOR(struct prose_gap) gaps;
    uint32_t position; /* at the start of the text */
    /* Of a whole one that was rendered just now. */
    VECTOR(struct label) labels;
    uint32_t length; /* in positions, without stop words and gaps */
    struct arena arena;
};

enum prose_type { PROSE_NONE, PROSE_PLAIN, PROSE_BOOSTED };

/* False, leaving it empty, if the language is no prose. */
bool prose_render(struct prose *prose, const char *language, const struct buffer *text,
                  const struct prose_settings *settings);
enum prose_type prose_type_of(const struct prose *prose);
/* Moves the labels and the length to an empty prose. */
void prose_keep_labels(struct prose *from, struct prose *to);
void prose_release(struct prose *prose);

/* Where the bytes from `start` on lie in the file, up to `end` or to where they leave that line. Returns how
 * far it came. */
size_t prose_locate(const struct prose *prose, size_t start, size_t end, struct span *span);

/* Goes through the words. Their positions count from the start of the text, and leave the gaps out. */
struct prose_reader {
    const struct prose *prose;
    struct identifier word;
    uint32_t gap; /* before it: a size, as above */
    size_t next_gap;
};

void prose_reader_init(struct prose_reader *reader, const struct prose *prose);
bool prose_reader_next(struct prose_reader *reader);
