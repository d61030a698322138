/* Line search: ranks the lines of a corpus by how well they explain free text, such as a few words of a
 * message or a pasted log line. docs/ranking.md describes the score.
 *
 * A search blocks, and runs every callback on the calling thread. Its work is bounded by budgets that do not
 * depend on the clock, so the same index gives the same answer. */
#pragma once

#include "index/analyze/lang/syntax.h"
#include "index/regex/regex.h"
#include "index/workspace/workspace.h"

struct line_request {
    struct view *views; /* one for each source, borrowed; views_close() reports errors in reading them */
    const struct source *sources;
    size_t source_count;
    /* Any bytes, as typed or pasted; there is no syntax. A word at the very end may be unfinished. */
    const char *text;
    const string_list *phrases; /* a line must have the words of each in a row, ignoring case; may be NULL */
    const struct regex *regex;  /* a line must match it; may be NULL. With no text, it alone chooses lines */
    /* Whether to search a file; may be NULL. `language` is "" if it is not known. */
    bool (*accepts)(void *context, size_t source, const char *path, const char *language);
    /* A file's nearness or importance, from 0 to 1, which only breaks near ties; may be NULL. */
    double (*file_bonus)(void *context, size_t source, const char *path);
    void *context;
    size_t limit; /* 0 for MAX_LINE_HITS, which is also the most. The budgets grow with a limit above 50 */
    const atomic_bool *cancel;
};

enum { MAX_LINE_HITS = 1000 };

struct line_hit {
    size_t source;
    const char *path;
    struct span span; /* in the file, from the first matched word of the line to the last */
    const char *text; /* the line without white space at its ends, clipped around the match if it is long */
    const struct byte_range *highlights; /* in order, and not overlapping */
    size_t highlight_count;
    const char *enclosing; /* the name of the symbol whose definition holds the line, or "" */
    /* From 0 to 1, and never above that of the hit before. A line with all of the text verbatim has about
     * 0.9. */
    double score;
    /* From 0 to 1: the share of the text's idf weight that the line explains. Time stamps, numbers and words
     * that no file has do not count. */
    double coverage;
    /* From 0 to 1: the share of the text's adjacent words that are adjacent and in order in the line; 1 for a
     * single word. */
    double adjacency;
    enum context context; /* of the match */
    bool is_prose;        /* the file is a document */
    bool is_definition;   /* the match overlaps the name of a definition */
};

struct line_hits {
    VECTOR(struct line_hit) list; /* best first */
    struct arena arena;           /* owns all that the hits point to */
    bool complete;                /* false if a budget cut the search short, or the index lacks files */
};

/* Fills in `hits`, which the caller releases in any case. Returns false only if the search was cancelled. */
bool line_search(const struct line_request *request, struct line_hits *hits);
void line_hits_release(struct line_hits *hits);
