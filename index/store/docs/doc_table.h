/* What ranking and filters need of every text file, in memory: a common word has too many files to look
 * each up. A roster is immutable, and is shared by the snapshots of one revision. */
#pragma once

#include "index/analyze/lang/file_class.h"
#include "index/analyze/text/tokens.h"
#include "index/store/db/database.h"

#include <stdatomic.h>

struct roster_file {
    int64_t id, revision, regex_segment;
    const char *path;
    const char *language; /* "" if it is not known */
    int64_t size, modified, indexed;
    kind_set kinds;
    uint32_t lengths[FIELD_COUNT]; /* zero until it has terms */
    enum standing standing;
    enum prose_sort prose;
    uint32_t prose_length;
    bool has_terms;
};

/* Files next to each other that have the same regex segment, which may be 0. */
struct roster_coverage {
    int64_t segment;
    size_t first, end;
};

struct roster {
    int64_t revision;
    VECTOR(struct roster_file) files; /* by id */
    VECTOR(int64_t) ids;              /* theirs again, close together for roster_find() */
    /* Ids are dealt into buckets by their bits from `shift` up. This has the first index in each, and one
     * more. */
    VECTOR(uint32_t) buckets;
    unsigned shift;
    VECTOR(size_t) without_terms; /* indexes into those */
    VECTOR(struct roster_coverage) coverage;
    uint64_t total_length;        /* of their contents */
    bool has_boosts, has_members; /* some file is PROSE_BOOSTED; is in an archive or a binary */
    struct arena arena;
    atomic_uint references;
};

/* Gives one reference. `previous`, of the same generation, spares reading what has not changed; it may be
 * NULL. */
struct roster *roster_load(struct database *database, const struct roster *previous);
/* Of the files that have changed since a revision. Unless `with_terms`, it has them all as lacking terms. */
struct roster *roster_load_changed(struct database *database, int64_t since, bool with_terms);
struct roster *roster_retain(struct roster *roster);
void roster_drop(struct roster *roster);

/* The index of a file; SIZE_MAX if it has none. */
static inline size_t roster_find(const struct roster *roster, int64_t id) {
    uint64_t bucket =
        roster->ids.count ? ((uint64_t)id - (uint64_t)roster->ids.items[0]) >> roster->shift : 0;
    if (!roster->ids.count || bucket >= roster->buckets.count - 1)
        return SIZE_MAX;
    size_t first = roster->buckets.items[bucket], count = roster->buckets.items[bucket + 1] - first,
           index = 0;
    if (roster->shift)
        SEEK_FIRST(index, count, roster->ids.items[first + index] >= id);
    return index < count && (!roster->shift || roster->ids.items[first + index] == id) ? first + index
                                                                                       : SIZE_MAX;
}
