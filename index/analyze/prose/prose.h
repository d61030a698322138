/* Prose: a document such as Markdown or HTML as a reader sees it. It is the text without markup, with a map
 * from each piece of the text back to its place in the file. */
#pragma once

#include "index/analyze/prose/settings.h"
#include "index/analyze/text/identifier.h"
#include "index/base/arena.h"
#include "index/base/utf8.h"
#include "index/base/vector.h"

/* Raise this when a renderer writes other text for the same file, so that existing indexes are rebuilt. */
enum { PROSE_VERSION = 2 };

/* A piece: the text from offset `at` up to the next piece. `point` is where the piece starts in the file. */
struct prose_piece {
    uint32_t at;
    /* How many ASCII bytes of the file the piece stands for, as é does for &eacute;. 0 if it is verbatim. */
    uint32_t replaced;
    struct point point;
};

enum { PROSE_SENTENCE_GAP = 5, PROSE_MAX_GAP = 1000, PROSE_BREAK = PROSE_MAX_GAP + 1 };

/* A gap: `size` token positions that are left out before the word at or after offset `at`. A size of 0, at a
 * paragraph's end, only ends a snippet. PROSE_BREAK takes one position, and no proximity match crosses it.
 * Where several gaps meet, the largest counts. */
struct prose_gap {
    uint32_t at, size;
};

#define LABEL_SECTION "section"
#define LABEL_BOOST "boost"
#define LABEL_META "meta."

/* A label: a range of a document that is a section with a heading or a type, is a metadata field, or has a
 * boost. */
struct label {
    const char *name, *text;
    uint32_t first, end;               /* token positions */
    uint32_t source_start, source_end; /* bytes of the file */
    struct span span;                  /* where the file has the text */
};

/* The place where a chunk starts or ends: an offset in the text, and a token position. */
struct prose_edge {
    uint32_t at, position;
};

/* A chunk: the words from `start` up to `end`. The next chunk may start before that end. */
struct prose_chunk {
    struct prose_edge start, end;
};

enum { PROSE_MAX_CHUNKS = 1 << 20 };

/* A whole document, or some consecutive chunks of one. A zeroed struct is empty. */
struct prose {
    struct buffer text;
    VECTOR(struct prose_piece) pieces;
    VECTOR(struct prose_gap) gaps;
    uint32_t position; /* the token position at the start of the text */
    /* Only prose_render() fills in the fields below; stored chunks do not have them. */
    VECTOR(struct prose_chunk) chunks;
    VECTOR(struct label) labels;
    uint32_t length; /* in positions, without stop words and gaps */
    struct arena arena;
};

enum prose_type { PROSE_NONE, PROSE_PLAIN, PROSE_BOOSTED };

/* Renders a decoded text into an empty `prose`. Returns false, leaving it empty, if the language is not
 * prose, or if `settings` is NULL or turns prose off. */
bool prose_render(struct prose *prose, const char *language, const struct buffer *text,
                  const struct prose_settings *settings);
enum prose_type prose_type_of(const struct prose *prose);
/* Moves the labels and the length to `to`, which must be empty. */
void prose_keep_labels(struct prose *from, struct prose *to);
void prose_release(struct prose *prose);

/* Maps the text from offset `start` to a span of the file. The span stops at `end`, or earlier where the text
 * leaves that line of the file. Returns the offset where it stopped. */
size_t prose_locate(const struct prose *prose, size_t start, size_t end, struct span *span);

/* The offset in the text of the byte where a span of the file starts; SIZE_MAX if the text lacks that byte.
 */
size_t prose_offset_of(const struct prose *prose, const struct span *span);

/* Whether a file's own lines are unfit to be shown, so that the lines of its prose stand in for them. */
bool prose_replaces_lines(const char *language);

/* Steps through the words of a prose. Their positions count from the start of the text, and skip the
 * positions that gaps take. */
struct prose_reader {
    const struct prose *prose;
    struct identifier word;
    uint32_t gap; /* the size of the gap before `word`; see struct prose_gap */
    size_t next_gap;
};

void prose_reader_init(struct prose_reader *reader, const struct prose *prose);
bool prose_reader_next(struct prose_reader *reader);
