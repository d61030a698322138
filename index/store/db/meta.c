#include "index/store/db/meta.h"

#include <assert.h>

int64_t meta_get(struct database *database, enum meta_key key) {
    assert(key < META_COUNT);
    return database_ask(database, "SELECT value FROM facts WHERE id = ?", "i", (int64_t)key);
}

void meta_set(struct database *database, enum meta_key key, int64_t value) {
    assert(key < META_COUNT);
    database_run(
        database,
        "INSERT INTO facts VALUES (?2, ?1) ON CONFLICT (id) DO UPDATE SET value = ?1 WHERE value != ?1", "ii",
        value, (int64_t)key);
}

int64_t meta_add(struct database *database, enum meta_key key, int64_t amount) {
    int64_t value = meta_get(database, key) + amount;
    meta_set(database, key, value);
    return value;
}
