/* The hash table: byte strings to pointers. A zeroed table is empty. Keys are borrowed, so each must
 * outlive its entry; it usually lives in the value. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct table_entry {
    const void *key;
    void *value;
    uint32_t length, hash;
};

struct table {
    struct table_entry *entries;
    size_t count, capacity;
};

/* A 64-bit hash that is stable across runs and machines, so it may be stored. */
uint64_t hash_bytes(const void *bytes, size_t length);

/* Returns the value for `key`, or NULL. */
void *table_get(const struct table *table, const void *key, size_t length);
/* The entry for `key`, added with a NULL value if it is new. The caller may point `key` at an equal,
 * longer-lived copy. Valid until the table next changes. */
struct table_entry *table_claim(struct table *table, const void *key, size_t length);
/* table_claim() in two steps, so that the cache misses of several keys overlap: the first returns the `hash`
 * for the second. */
uint32_t table_prefetch(const struct table *table, const void *key, size_t length);
struct table_entry *table_claim_hashed(struct table *table, const void *key, size_t length, uint32_t hash);
/* Sets both the key and the value of an entry. Returns the previous value, or NULL. */
void *table_put(struct table *table, const void *key, size_t length, void *value);
/* Removes the entry for `key`. Returns its value, or NULL if there was none. */
void *table_remove(struct table *table, const void *key, size_t length);
/* Returns the non-NULL values in no order: start `*position` at 0 and call until NULL. The table must not
 * change meanwhile. */
void *table_next(const struct table *table, size_t *position);
/* Makes room for `count` entries in all. */
void table_reserve(struct table *table, size_t count);
void table_release(struct table *table);
