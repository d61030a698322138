/* The prefix table: the sums of prefix_counts.h, stored in a side file for the few prefixes of one or two
 * characters that have the most postings. New contents get a new file id, so a sum is right for as long as
 * its file is in the index. Files that came after the table are not in it. */
#pragma once

#include "index/store/db/segment_data.h"
#include "index/store/text/prefix_counts.h"

struct prefix_table_limits {
    size_t min_leaves; /* that a prefix's postings must fill */
    size_t max_bytes;  /* of the table */
    /* Called before each prefix. Returning false stops the work with ERROR_CANCELLED. */
    bool (*proceed)(void *context);
    void *context;
};

/* Replaces the table of the database's generation. Every file of `doc_table` must have terms. */
bool prefix_table_write(struct database *database, const struct doc_table *doc_table,
                        const struct prefix_table_limits *limits, struct error *error);

/* With more text than this in the files that a table lacks, reading the postings is quicker than using it. */
enum { PREFIX_TABLE_MAX_NEWER_BYTES = 1024 * 1024, PREFIX_TABLE_MAX_NEWER_FILES = 256 };

/* A reader of the table, for one thread. */
struct prefix_table {
    const struct doc_table *doc_table;
    size_t first_newer;  /* the index in the doc table of the first file that the table lacks */
    int64_t newer_bytes; /* the size of the files from there on */
    /* Private. */
    struct segment_data data;
    const struct prefix_entry *entries;
    size_t entry_count;
};

/* Returns false if the generation has no table that is of use with `doc_table`. Close it either way. */
bool prefix_table_open(struct prefix_table *table, const char *generation, const struct doc_table *doc_table);
void prefix_table_close(struct prefix_table *table);

/* Does as prefix_counts_find(), for the files before `first_newer`, and takes as its doc table the table's.
 * The sums of one word in every place come under the first of these prefixes. Returns false, having given
 * nothing, unless the table has just what is asked for, and intact. */
bool prefix_table_find(const struct prefix_table *table, const struct prefix_request *request);
