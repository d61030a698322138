/* Finds the exact places of a query's terms in an excerpt. */
#pragma once

#include "index/query/text/snippets/excerpt.h"

struct highlight {
    uint32_t start, end; /* in the excerpt's text; it may run over several lines */
    size_t term_query;
    bool whole;
    const struct symbol *symbol; /* the definition whose name it is in, or NULL */
    unsigned merit;              /* of that definition; 0 without one */
};
typedef VECTOR(struct highlight) highlight_list;

/* Ordered by their start. */
highlight_list highlights_find(const struct evaluation *evaluation, size_t number,
                               const struct excerpt *excerpt);
