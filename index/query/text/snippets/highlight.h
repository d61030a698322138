/* The highlighter: finds the exact bytes that a query's terms match in an excerpt. */
#pragma once

#include "index/query/text/snippets/excerpt.h"

struct highlight {
    uint32_t start, end; /* bytes of the excerpt's text; a highlight may run over several lines */
    size_t term_query;   /* an index into the evaluation's term queries */
    bool whole;
    const struct symbol *symbol; /* the definition whose name the highlight is in, or NULL */
    unsigned priority;           /* term_query_hit_priority() of that definition; 0 without one */
    /* Token positions, which can be compared only within a line. The span is 0 if they are not known. */
    uint32_t position, span;
};
typedef VECTOR(struct highlight) highlight_list;

/* Returns the highlights in an excerpt of a file, ordered by their start. The caller releases the list. */
highlight_list highlights_find(const struct evaluation *evaluation, size_t doc_id,
                               const struct excerpt *excerpt);
