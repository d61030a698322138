/* Finds the files that satisfy a query. */
#pragma once

#include "index/query/text/match/term_query.h"

/* A filter that adds to the score of the files that pass it. */
struct scored_filter {
    const struct node *node;
    double boost;
    file_set passed;
};

struct evaluation {
    struct corpus *corpus;
    VECTOR(struct term_query *) term_queries; /* a term that is repeated has one */
    VECTOR(struct scored_filter) filters;
    VECTOR(struct metadata_hits *) metadata_hits;
    file_set matches;
    struct arena arena;
};

/* Looks among the files `within`, and gives the tree's terms their leaves. If the corpus's search is
 * cancelled, the result means nothing. */
void evaluation_run(struct evaluation *evaluation, struct corpus *corpus, struct node *root,
                    const uint64_t *within);
void evaluation_release(struct evaluation *evaluation);

/* Whether a child of `parent` holds the terms beside it to kinds, contexts or sections, and so filters no
 * files. */
bool node_restricts(const struct node *parent, const struct node *child);
