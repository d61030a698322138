/* Scores the lines of a text against a line query. A string literal that goes on over several lines, or a
 * sentence that is wrapped, is scored as one. A scorer is for one thread. */
#pragma once

#include "index/query/lines/line_search.h"
#include "index/query/lines/run.h"

enum { MAX_LINE_HIGHLIGHTS = 16 };

/* The best match on one line. Offsets are bytes of the scorer's text. */
struct line_match {
    /* The weight of the run, and the factors that finish the score; see line_match_score(). */
    double weight, literal_share, share;
    term_set terms, ordered;
    uint32_t line_start, line_end;
    struct byte_range highlights[MAX_LINE_HIGHLIGHTS];
    size_t highlight_count; /* at least 1 */
    enum context context;
};

/* Set `query`, and leave the rest zeroed. The scorer adds the terms that it meets to the query's `known`. */
struct line_scorer {
    struct line_query *query;
    size_t bytes_scored; /* so far, in all texts */
    /* Private. */
    const struct buffer *text;
    bool is_prose;
    struct lexer lexer;
    VECTOR(struct region) regions;
    struct buffer masked, plain;
    VECTOR(struct token) tokens;
    mark_list marks;
};

/* Starts on a text, which the scorer borrows: a file, or some pages of one that start in `carry`. */
void line_scorer_start(struct line_scorer *scorer, const struct buffer *text, const struct doc_info *file,
                       struct carry carry);
/* Scores the line from byte `start` to `end`. Returns false if it has no term, or lacks a phrase. The match
 * may be on a nearby line, if the run starts there. For a query without terms, the caller has to set the
 * match's highlight. */
bool line_scorer_score(struct line_scorer *scorer, size_t start, size_t end, struct line_match *match);
/* The context of a byte of the text. */
enum context line_scorer_context_at(struct line_scorer *scorer, size_t offset);
void line_scorer_release(struct line_scorer *scorer);

/* A match's score from 0 to 1, given the run_full_weight() of the query's known terms. */
double line_match_score(const struct line_match *match, double full_weight);
