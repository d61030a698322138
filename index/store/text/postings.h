/* Reads the postings of the term index, straight from the tables in which FTS5 keeps them. */
#pragma once

#include "index/store/db/database.h"
#include "index/store/text/positions.h"

/* FTS5's `pgsz`. Four leaves fill a page of the database. */
enum { POSTINGS_LEAF_BYTES = 8100 };

/* For use within one transaction. */
struct postings {
    struct database *database;
    VECTOR(struct postings_segment) segments;
    struct buffer key, continued;
};

void postings_open(struct postings *postings, struct database *database);
void postings_close(struct postings *postings);

/* Neither function may use the database. */
struct postings_visitor {
    /* A file that has been deleted may still be offered, and must be declined. */
    bool (*wants)(void *context, int64_t file);
    /* For the file last wanted; see positions.h. The bytes are valid during the call. False ends the scan. */
    bool (*take)(void *context, struct cursor list);
    void *context;
};

/* Visits each file of a token, or of each token that starts so, in no order. */
void postings_scan(struct postings *postings, const char *token, bool is_prefix,
                   const struct postings_visitor *visitor);
/* About how many leaves that would go through, beyond the first. */
size_t postings_extent(struct postings *postings, const char *token, bool is_prefix);
