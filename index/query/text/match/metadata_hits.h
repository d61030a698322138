/* Evaluates the filters section:, meta.NAME:, history: and author:. They search metadata: short texts about a
 * file or a part of it, which are its labels (headings and fields) and its commits. */
#pragma once

#include "index/query/corpus.h"
#include "index/query/syntax/tree.h"

/* A label or a commit that matched. `order` is the order in which hits were found. */
struct metadata_hit {
    size_t doc_id;
    struct label label;
    const struct commit *commit; /* NULL for a label */
    size_t order;
};

struct metadata_hits {
    VECTOR(struct metadata_hit) list; /* by doc id; then in the file's order, or the newest commit first */
    bool positive; /* the filter is not negated and does not merely restrict a term, so the hits are shown */
    struct arena arena;
};

bool node_is_metadata_filter(const struct node *node);
/* Finds a metadata filter's hits in every file. The caller destroys the result. */
struct metadata_hits *metadata_hits_find(const struct node *node, struct corpus *corpus);
void metadata_hits_destroy(struct metadata_hits *metadata_hits);
/* Returns the first of one file's `*count` hits, which are adjacent; NULL if the file has none. */
const struct metadata_hit *metadata_hits_in_file(const struct metadata_hits *metadata_hits, size_t doc_id,
                                                 size_t *count);

/* A linked list of the nodes, made of section: filters, that a term's hits must satisfy. */
struct section_rule {
    const struct node *node;
    const struct section_rule *next;
};

/* Whether a place in a file satisfies all the rules. `place` is a token position or, with `is_byte`, a byte
 * offset. */
bool section_rules_allow(const struct section_rule *rules, size_t doc_id, uint32_t place, bool is_byte);
