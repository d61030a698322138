/* The cursor of a paged search. It holds the last result's place in the order, and the statistics that the
 * first page was scored by. So a file that has not changed keeps its score whatever happens to the others,
 * and no page repeats or skips it. The server keeps no state, and a cursor outlives a restart. */
#pragma once

#include "index/base/error.h"
#include "index/base/vector.h"

#include <stdint.h>

/* The corpus-wide statistics that scores depend on. Zeroed for a grep. */
struct statistics {
    double files, average_length;
    VECTOR(double) frequencies; /* the document frequency of each term query */
};

struct page_cursor {
    struct statistics statistics;
    double score;
    size_t source;
    char *path;
};

/* Encodes a cursor as text, which the caller frees. `query` is a hash that identifies the search. */
char *page_cursor_print(const struct page_cursor *page_cursor, uint64_t query);
/* Decodes a cursor. Text that is malformed, or is from another `query`, is ERROR_INVALID. Release the cursor
 * even after a failure. */
bool page_cursor_parse(struct page_cursor *page_cursor, const char *text, uint64_t query,
                       struct error *error);
void page_cursor_release(struct page_cursor *page_cursor);
