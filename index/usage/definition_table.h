/* Every definition that another file could use, found by the hash of its name, with the votes that it has
 * got. Once it is sorted, any thread may read it and add votes. */
#pragma once

#include "index/store/symbols/segment.h"
#include "index/usage/import_table.h"

/* One file's use of a name is worth this many votes, which are shared among the definitions that it may mean.
 */
enum { WHOLE_VOTE = 1024 };
/* A file with more symbols is taken for generated tables, and neither votes nor gets votes. */
enum { MAX_COUNTED_SYMBOLS = 30000 };

struct counted_definition {
    uint64_t name;      /* hash_bytes() */
    uint32_t container; /* prior_container_hash() */
    uint32_t file;      /* in the import table */
    atomic_uint votes;
    uint8_t kind;
    bool is_nested, is_declaration;
    bool is_private; /* to its file or folder: only a file that is known to see it can mean it */
};

/* The definitions of one name, by file. */
struct namesakes {
    struct counted_definition *items;
    size_t count;
    /* The votes of files that import none of them: for those that are not nested, and for those that are. */
    atomic_uint *unplaced;
};

/* Start from zero. */
struct definition_table {
    VECTOR(struct counted_definition) list;
    /* Private. */
    uint32_t *buckets; /* for each value of a name's top bits, the index of its first definition */
    unsigned shift;
    atomic_uint *unplaced;
};

void definition_table_add(struct definition_table *table, const struct import_table *imports,
                          const struct segment_view *view);
/* Call once, after the last definition_table_add(). */
void definition_table_sort(struct definition_table *table);
/* The count is 0 if nothing has that name. */
struct namesakes definition_table_find(const struct definition_table *table, uint64_t name);
void definition_table_release(struct definition_table *table);
