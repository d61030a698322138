/* Reads the postings of the term index, straight from the tables in which FTS5 keeps them. */
#pragma once

#include "index/store/db/database.h"
#include "index/store/text/positions.h"

#include <pthread.h>

/* FTS5's `pgsz`. Four leaves fill a page of the database. */
enum { POSTINGS_LEAF_BYTES = 8100 };
enum { POSTINGS_PADDING = 32 };

/* A reader of postings, for one thread and one transaction. Damage fails the database. */
struct postings {
    struct database *database;
    VECTOR(struct postings_segment) segments;
    struct buffer key, continued;
    /* For a reader that postings_share() made: what guards the database, and a copy of the latest leaf. */
    pthread_mutex_t *mutex;
    struct buffer leaf;
};

/* Fails with ERROR_DAMAGED, which gets the index replaced, unless FTS5 keeps the postings in the one format
 * that this module reads. postings_open() checks that too. */
void postings_check_format(struct database *database);
/* The same for a term index that has just been created. The failure is ERROR_FAILED, as no rebuild helps. */
void postings_check_new_format(struct database *database);

void postings_open(struct postings *postings, struct database *database);
/* Makes a reader for another thread, to be closed like any. The readers that have one `mutex` take turns at
 * the database, which nothing else may use while they scan. */
void postings_share(struct postings *shared, const struct postings *postings, pthread_mutex_t *mutex);
void postings_close(struct postings *postings);

/* The callbacks of postings_scan(). None may use the database. */
struct postings_visitor {
    /* Returns whether to read a file's positions. A file that has been deleted may still be offered, and must
     * be declined. */
    bool (*accepts)(void *context, int64_t file);
    /* Gets the position list of the file last accepted; see positions.h. The bytes are valid during the call.
     * Returning false ends the scan. */
    bool (*take)(void *context, struct cursor list);
    void *context;
    /* Optional. Called before each leaf is read, even if every file is declined. Returning false ends the
     * scan. */
    bool (*may_read_leaf)(void *context);
    /* Optional, and only for a shared reader. Takes any number of whole postings from the start of `files`,
     * which are one term's on one leaf, in the format that postings.c describes. `file` is the id that the
     * first is relative to; returns the id of the last. POSTINGS_PADDING bytes after `files` may be read. */
    uint64_t (*take_run)(void *context, struct cursor *files, uint64_t file);
};

/* Visits, in no order, each file that has the term `token`, or with `is_prefix` each file of each term that
 * starts with `token`. */
void postings_scan(struct postings *postings, const char *token, bool is_prefix,
                   const struct postings_visitor *visitor);
/* Does the part of a prefix's postings_scan() that lies in one of `segments`. */
void postings_scan_segment(struct postings *postings, size_t segment, const char *prefix,
                           const struct postings_visitor *visitor);
/* Estimates the cost of postings_scan(): how many FTS5 leaf pages it would read, beyond the first of each
 * segment. */
size_t postings_extent(struct postings *postings, const char *token, bool is_prefix);
