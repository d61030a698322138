/* Chooses and loads the parts of a file that are worth showing, so that a huge file costs little more than
 * a small one. */
#pragma once

#include "index/query/text/match/evaluate.h"
#include "index/store/text/page_marks.h"
#include "index/store/text/terms.h"

/* Whole pages in a row. */
struct excerpt {
    struct page_mark start;
    struct buffer text;
    struct symbols symbols;    /* with offsets into the whole file */
    const struct prose *prose; /* if it is set, the text is its own, and there are no symbols */
};
typedef VECTOR(struct excerpt) excerpt_list;

/* In the file's order. They hold the first of the best hits, and the best definition, of each term. */
excerpt_list excerpts_load(const struct evaluation *evaluation, size_t number);
void excerpts_release(excerpt_list *excerpts);
