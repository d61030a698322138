/* Adds up, for each file, the postings of all the terms that start with a prefix. A letter begins millions of
 * postings in a large tree, so they are read on all cores and summed in arrays. */
#pragma once

#include "index/store/docs/doc_table.h"
#include "index/store/text/postings.h"

/* How often one file has the terms of one prefix in one column, and the position of the first. */
struct prefix_count {
    uint32_t index; /* in the doc table */
    uint32_t column, count, first;
};
typedef VECTOR(struct prefix_count) prefix_count_list;

struct prefix_request {
    const char *const *prefixes;
    size_t prefix_count;
    const struct doc_table *doc_table; /* files that it lacks are left out */
    /* As in struct postings_visitor. It is called on any thread, but on one at a time. */
    bool (*may_read_leaf)(void *context);
    /* Gets counts for `prefixes[prefix]`, on the calling thread, and must not use the database. One file and
     * column may come in several calls, whose counts add up. */
    void (*take)(void *context, size_t prefix, const struct prefix_count *counts, size_t count);
    void *context;
};

void prefix_counts_find(struct postings *postings, const struct prefix_request *request);
