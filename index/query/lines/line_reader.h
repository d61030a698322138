/* Reads the pages that hold passages, and the files that have no terms in the index, and scores their lines.
 * A reader is for one thread. */
#pragma once

#include "index/query/lines/line_context.h"
#include "index/query/lines/line_scorer.h"
#include "index/store/text/page_marks.h"

/* Some consecutive pages of a file, or all of it. */
struct page_range {
    size_t doc_id;
    size_t first, end; /* page numbers */
    struct page_mark start;
    struct buffer text;
    double share; /* the file's factor of the score */
    term_set anchors;
    /* If not NULL, `text` is that of this prose and not of the pages; see prose_replaces_lines(). */
    const struct prose *prose;
    struct prose stored_prose;
};

struct scored_line {
    struct line_match match;
    const struct page_range *pages;
    uint32_t number; /* in the file, or in the prose */
};

struct line_reader {
    /* The lines that matched. A line may be there several times. */
    VECTOR(struct scored_line) lines;
    /* Private. */
    struct line_context *context;
    struct regex *regex;
    struct line_scorer scorer;
    VECTOR(struct page_range *) ranges;
    struct buffer lower;
    VECTOR(uint32_t) starts;
};

/* Only lines that match `regex`, which may be NULL, are scored. */
void line_reader_init(struct line_reader *reader, struct line_context *context, const struct regex *regex);
/* Reads passages, in their order, until a budget is spent. */
void line_reader_read_passages(struct line_reader *reader, const passage_list *passages);
/* Reads the unsaved buffers, and the stored files that the text stage has not reached. */
void line_reader_read_unindexed(struct line_reader *reader);
/* Frees the lines and their pages. */
void line_reader_release(struct line_reader *reader);
