/* The cursor of a paged search. It holds the last result's place in the order and the statistics that the
 * first page was scored by, so a file that has not changed keeps its score whatever happens to the others:
 * no page repeats or skips it. The server keeps nothing, and a cursor outlives a restart. */
#pragma once

#include "index/base/error.h"
#include "index/base/vector.h"

#include <stdint.h>

/* What scores take from the corpus as a whole. A grep has none. */
struct statistics {
    double files, average_length;
    VECTOR(double) frequencies; /* for each term, the files that have it */
};

struct page_cursor {
    struct statistics statistics;
    double score;
    size_t source;
    char *path;
};

/* `query` identifies the search. The caller frees the text. */
char *page_cursor_print(const struct page_cursor *page_cursor, uint64_t query);
/* Release the bookmark even after a failure. */
bool page_cursor_parse(struct page_cursor *page_cursor, const char *text, uint64_t query,
                       struct error *error);
void page_cursor_release(struct page_cursor *page_cursor);
