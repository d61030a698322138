/* Chooses and loads the pages of a file that are worth showing in a result, so that a huge file costs little
 * more than a small one. */
#pragma once

#include "index/query/text/match/evaluate.h"
#include "index/store/text/page_marks.h"
#include "index/store/text/terms.h"

/* A run of whole pages of a file, or a stretch of a document's prose. */
struct excerpt {
    struct page_mark start;
    struct buffer text;
    struct symbols symbols;    /* with offsets into the whole file */
    const struct prose *prose; /* if set, `text` is this prose's text, and there are no symbols */
};
typedef VECTOR(struct excerpt) excerpt_list;

/* Loads a file's excerpts, in the file's order. For each term, they hold the first of its best hits and its
 * best definition, and they hold the file's window. The caller releases the list. With `wants_all`, the one
 * excerpt is the whole file. Sets `*is_partial` if pages are left out. */
excerpt_list excerpts_load(const struct evaluation *evaluation, size_t doc_id, bool wants_all,
                           bool *is_partial);
void excerpts_release(excerpt_list *excerpts);
