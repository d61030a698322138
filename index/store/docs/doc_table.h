/* What ranking and filters need of every text file, in memory: a common word has too many files to look
 * each up. A roster is immutable, and is shared by the snapshots of one revision. */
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
    uint32_t lengths[FIELD_COUNT]; /* zero until it has terms */
    enum file_class file_class;
    enum prose_type prose;
    uint32_t prose_length;
    bool has_terms;
};

/* Files next to each other that have the same regex segment, which may be 0. */
struct doc_table_coverage {
    int64_t segment;
    size_t first, end;
};

struct doc_table {
    int64_t revision;
    VECTOR(struct doc_info) files; /* by id */
    VECTOR(int64_t) ids;           /* theirs again, close together for doc_table_find() */
    /* Ids are dealt into buckets by their bits from `shift` up. This has the first index in each, and one
     * more. */
    VECTOR(uint32_t) buckets;
    unsigned shift;
    VECTOR(size_t) without_terms; /* indexes into those */
    VECTOR(struct doc_table_coverage) coverage;
    uint64_t total_length;        /* of their contents */
    bool has_boosts, has_members; /* some file is PROSE_BOOSTED; is in an archive or a binary */
    struct arena arena;
    atomic_uint references;
};

/* Gives one reference. `previous`, of the same generation, spares reading what has not changed; it may be
 * NULL. */
struct doc_table *doc_table_load(struct database *database, const struct doc_table *previous);
/* Of the files that have changed since a revision. Unless `with_terms`, it has them all as lacking terms. */
struct doc_table *doc_table_load_changed(struct database *database, int64_t since, bool with_terms);
struct doc_table *doc_table_retain(struct doc_table *doc_table);
void doc_table_drop(struct doc_table *doc_table);

/* The index of a file; SIZE_MAX if it has none. */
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
