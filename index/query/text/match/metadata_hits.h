/* What section:, meta.NAME:, history: and author: find: short texts that are about a file, or a part of it.
 */
#pragma once

#include "index/query/corpus.h"
#include "index/query/syntax/tree.h"

struct metadata_hit {
    size_t number;
    struct label label;
    const struct commit *commit; /* or NULL */
    size_t order;
};

struct metadata_hits {
    VECTOR(struct metadata_hit) list; /* by file; then in its order, or the newest commit first */
    bool positive;                    /* it is not under a `not`, so they are shown */
    struct arena arena;
};

bool node_finds_metadata_hits(const struct node *node);
struct metadata_hits *metadata_hits_find(const struct node *node, struct corpus *corpus);
void metadata_hits_destroy(struct metadata_hits *metadata_hits);
/* The first of a file's, or NULL; its others follow. */
const struct metadata_hit *metadata_hits_of(const struct metadata_hits *metadata_hits, size_t number,
                                            size_t *count);

/* The nodes, made of section: filters, that a term's hits must satisfy. */
struct section_rule {
    const struct node *node;
    const struct section_rule *next;
};

/* `place` is a position or, with `is_byte`, an offset in the file. */
bool section_rules_allow(const struct section_rule *rules, size_t number, uint32_t place, bool is_byte);

/* The boosted stretches of one file. Zeroed, it is ready. */
struct emphasis {
    size_t known; /* one more than the number of that file */
    VECTOR(struct boosted) stretches;
};

/* 1 where there is none. */
double emphasis_at(struct emphasis *emphasis, const struct corpus *corpus, size_t number, uint32_t position);
