/* Evaluates a query tree: finds the files that satisfy it, and keeps what each term and filter found, for
 * scoring and snippets. An evaluation is for one thread, and borrows its corpus and its tree. */
#pragma once

#include "index/query/text/match/term_query.h"
#include "index/query/text/match/window.h"

/* A filter that adds to the score of the files that pass it. */
struct scored_filter {
    const struct node *node;
    double boost;
    file_set passed;
};

struct evaluation {
    struct corpus *corpus;
    VECTOR(struct term_query *) term_queries; /* a term that the query repeats has just one */
    VECTOR(struct scored_filter) filters;
    VECTOR(struct metadata_hits *) metadata_hits;
    file_set matches;
    struct window *windows; /* by doc id; NULL unless nearness_find() has found some */
    struct arena arena;
};

/* Sets `matches` to the files of `within` that satisfy the query, and attaches term queries and metadata hits
 * to the tree's nodes. If the corpus's search is cancelled, the result means nothing. */
void evaluation_run(struct evaluation *evaluation, struct corpus *corpus, struct node *root,
                    const uint64_t *within);
void evaluation_release(struct evaluation *evaluation);

/* The window in which a file has two or more of the query's words closest together; NULL if there is none. */
static inline const struct window *evaluation_window(const struct evaluation *evaluation, size_t doc_id) {
    return evaluation->windows && evaluation->windows[doc_id].term_count ? &evaluation->windows[doc_id]
                                                                         : NULL;
}

/* Whether a child of `parent` restricts the terms beside it to kinds, contexts or sections, rather than
 * filtering files. */
bool node_restricts(const struct node *parent, const struct node *child);
