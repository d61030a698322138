/* The doc table: what ranking and filters need of every text file, in memory, since a common word has too
 * many files to look each up in SQL. A doc table is immutable and reference-counted, so any thread may read
 * it. The snapshots of one revision share one. */
#pragma once

#include "index/analyze/lang/file_class.h"
#include "index/analyze/tokens.h"
#include "index/store/db/database.h"

#include <stdatomic.h>

struct doc_info {
    int64_t id, revision, regex_segment;
    const char *path;
    const char *language; /* "" if it is not known */
    int64_t size, modified, indexed;
    kind_set kinds;
    uint32_t lengths[FIELD_COUNT]; /* in token positions; zero until the file has terms */
    enum file_class file_class;
    enum prose_type prose;
    uint32_t prose_length;
    bool has_terms;
    /* For finding a file by its name: where the base name is in the path, and path_letters_of() it and of the
     * whole path. */
    uint16_t name_start, name_length;
    uint32_t name_letters, path_letters;
};

/* Works out the last four fields from the path. */
void doc_info_summarize_path(struct doc_info *file);

/* A run of consecutive files that have the same regex segment; segment 0 means none. */
struct doc_table_coverage {
    int64_t segment;
    size_t first, end;
};

struct doc_table {
    int64_t revision;
    VECTOR(struct doc_info) files; /* by id */
    VECTOR(int64_t) ids;           /* the ids of `files` again, packed for doc_table_find() */
    /* A file's bucket is its id less the first id, shifted right by `shift`. This has the first index of each
     * bucket, and one more for the end. */
    VECTOR(uint32_t) buckets;
    unsigned shift;
    VECTOR(size_t) without_terms; /* indexes into `files` */
    VECTOR(struct doc_table_coverage) coverage;
    uint64_t total_length;        /* of all files' contents, in token positions */
    bool has_boosts, has_members; /* whether some file is PROSE_BOOSTED; is in an archive or a binary */
    struct arena arena;
    atomic_uint references;
};

/* Loads the table of all text files, with one reference for the caller. Rows that have not changed are copied
 * from `previous`, which is of the same generation or NULL. */
struct doc_table *doc_table_load(struct database *database, const struct doc_table *previous);
/* Loads a table of just the files that have changed since revision `since`. Without `with_terms`, it shows
 * them all as lacking terms. */
struct doc_table *doc_table_load_changed(struct database *database, int64_t since, bool with_terms);
/* Add and drop a reference. Both accept NULL. */
struct doc_table *doc_table_retain(struct doc_table *doc_table);
void doc_table_drop(struct doc_table *doc_table);

/* The index in `files` of the file with this id; SIZE_MAX if there is none. */
static inline size_t doc_table_find(const struct doc_table *doc_table, int64_t id) {
    uint64_t bucket =
        doc_table->ids.count ? ((uint64_t)id - (uint64_t)doc_table->ids.items[0]) >> doc_table->shift : 0;
    if (!doc_table->ids.count || bucket >= doc_table->buckets.count - 1)
        return SIZE_MAX;
    size_t first = doc_table->buckets.items[bucket], count = doc_table->buckets.items[bucket + 1] - first,
           index = 0;
    if (doc_table->shift)
        SEEK_FIRST(index, count, doc_table->ids.items[first + index] >= id);
    return index < count && (!doc_table->shift || doc_table->ids.items[first + index] == id) ? first + index
                                                                                             : SIZE_MAX;
}
