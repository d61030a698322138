#include "index/base/table.h"

#include "index/base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

uint64_t hash_bytes(const void *bytes, size_t length) {
    return XXH3_64bits(bytes, length);
}

/* Linear probing: the entry that holds the key, or the free one where it belongs. */
static struct table_entry *probe(const struct table *table, const void *key, size_t length, uint32_t hash) {
    for (size_t i = hash;; i++) {
        struct table_entry *entry = &table->entries[i & (table->capacity - 1)];
        if (!entry->key ||
            (entry->hash == hash && entry->length == length && memcmp(entry->key, key, length) == 0))
            return entry;
    }
}

void table_reserve(struct table *table, size_t count) {
    struct table old = *table;
    while (count * 3 >= table->capacity * 2)
        table->capacity = table->capacity ? table->capacity * 2 : 16;
    if (table->capacity == old.capacity)
        return;
    table->entries = memory_allocate_touched(table->capacity, sizeof *table->entries);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].key)
            *probe(table, old.entries[i].key, old.entries[i].length, old.entries[i].hash) = old.entries[i];
    free(old.entries);
}

void *table_get(const struct table *table, const void *key, size_t length) {
    return table->count ? probe(table, key, length, (uint32_t)hash_bytes(key, length))->value : NULL;
}

uint32_t table_prefetch(const struct table *table, const void *key, size_t length) {
    uint32_t hash = (uint32_t)hash_bytes(key, length);
    if (table->capacity)
        __builtin_prefetch(&table->entries[hash & (table->capacity - 1)]);
    return hash;
}

struct table_entry *table_claim_hashed(struct table *table, const void *key, size_t length, uint32_t hash) {
    if (table->count * 3 >= table->capacity * 2)
        table_reserve(table, table->count);
    struct table_entry *entry = probe(table, key, length, hash);
    if (!entry->key) {
        *entry = (struct table_entry){key, NULL, (uint32_t)length, hash};
        table->count++;
    }
    return entry;
}

struct table_entry *table_claim(struct table *table, const void *key, size_t length) {
    return table_claim_hashed(table, key, length, (uint32_t)hash_bytes(key, length));
}

void *table_put(struct table *table, const void *key, size_t length, void *value) {
    struct table_entry *entry = table_claim(table, key, length);
    void *old = entry->value;
    entry->key = key;
    entry->value = value;
    return old;
}

void *table_remove(struct table *table, const void *key, size_t length) {
    if (!table->count)
        return NULL;
    struct table_entry *entry = probe(table, key, length, (uint32_t)hash_bytes(key, length));
    if (!entry->key)
        return NULL;
    void *value = entry->value;
    size_t mask = table->capacity - 1, hole = (size_t)(entry - table->entries);
    /* Later entries of the same run move up, so that no probe stops early at the hole. */
    for (size_t i = (hole + 1) & mask; table->entries[i].key; i = (i + 1) & mask) {
        if (((i - table->entries[i].hash) & mask) >= ((i - hole) & mask)) {
            table->entries[hole] = table->entries[i];
            hole = i;
        }
    }
    table->entries[hole] = (struct table_entry){0};
    table->count--;
    return value;
}

void *table_next(const struct table *table, size_t *position) {
    while (*position < table->capacity) {
        void *value = table->entries[(*position)++].value;
        if (value)
            return value;
    }
    return NULL;
}

void table_release(struct table *table) {
    free(table->entries);
    *table = (struct table){0};
}
