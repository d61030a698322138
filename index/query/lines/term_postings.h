/* Loads the postings of a line query's words, cheapest first, until a budget is spent. The rarest words
 * choose the files, and the other words are kept only in those. */
#pragma once

#include "index/query/lines/line_context.h"

/* One index token, or token prefix, that stands for a word. */
struct token_scan {
    const struct line_word *word;
    unsigned place; /* see tokens.h */
    enum role role;
    bool adds_files;
    bool is_rare; /* few files have the word, so it is loaded before all that are not rare */
    double cost;
};

/* The encoded positions of one token in one file. */
struct posting {
    const struct posting *next;
    uint32_t scan, size; /* `scan` is an index into `scans` */
    uint8_t bytes[];
};

/* A file that has some of the terms. The arrays are by enum context; prose counts as code. */
struct posted_file {
    size_t doc_id;
    const struct posting *postings;
    term_set terms[CONTEXT_COUNT];
    uint32_t sizes[CONTEXT_COUNT]; /* of the postings, in bytes */
};

struct term_postings {
    VECTOR(struct token_scan) scans;
    VECTOR(struct posted_file) files;
    term_set loaded; /* the terms of which no postings were left out */
    struct arena arena;
};

/* Adds the terms that it meets to the query's `known`. The caller releases `postings`. */
void term_postings_load(struct term_postings *postings, struct line_context *context);
void term_postings_release(struct term_postings *postings);

static inline enum context token_scan_context(const struct token_scan *scan) {
    return scan->place < CONTEXT_COUNT ? (enum context)scan->place : CONTEXT_CODE;
}
