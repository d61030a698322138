/* What the stages of one line search share: the request, its corpus and query, and which files count for how
 * much. It is for one thread. */
#pragma once

#include "index/query/lines/line_query.h"
#include "index/query/lines/line_search.h"

struct line_context {
    const struct line_request *request;
    struct corpus corpus; /* a stage that runs out of budget clears its `complete` */
    struct line_query query;
    size_t limit;
    size_t effort; /* the factor of every budget; 1 for a short list */
    /* Private. */
    file_set asked; /* the files that the request's `accepts` has seen. Those declined are no longer live */
};

void line_context_init(struct line_context *context, const struct line_request *request);
void line_context_release(struct line_context *context);

/* Whether a file is to be searched. */
bool line_context_accepts(struct line_context *context, size_t doc_id);
/* The factor, at most 1, for the class of a file and its source. */
double line_context_class_share(const struct line_context *context, size_t doc_id);
/* The factor, at most 1, for the request's bonus of a file. */
double line_context_bonus_share(const struct line_context *context, size_t doc_id);
/* The factor for a file's line, or passage, that has `rank` better ones in that file. */
double line_rank_share(size_t rank);

/* A place in a file that is worth reading. */
struct passage {
    double score;
    size_t doc_id;
    uint32_t first, last; /* token positions or, for a regex, byte offsets */
    term_set anchors;     /* the lines that have one of these terms are to be scored */
};
typedef VECTOR(struct passage) passage_list;

/* For sorting, best first. */
int passage_compare(const void *left, const void *right);
/* How many passages a search reads at most. */
size_t line_context_max_passages(const struct line_context *context);
