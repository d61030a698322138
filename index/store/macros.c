#include "index/store/macros.h"

#include "index/store/db/meta.h"

/* META_MACROS is the exclusive or of this over all headers, so equal macros give an equal hash. */
static int64_t header_hash(const char *path, const struct buffer *definitions) {
    uint64_t both[] = {hash_bytes(path, strlen(path)),
                       hash_bytes(buffer_text(definitions), definitions->length)};
    return definitions->length ? (int64_t)hash_bytes(both, sizeof both) : 0;
}

void macros_store(struct database *database, const char *path, const struct buffer *definitions,
                  macro_names *changed) {
    sqlite3_stmt *row = database_query(database, "SELECT definitions FROM macros WHERE path = ?", "p", path);
    struct buffer stored = database_step(database, row) ? database_copy(row, 0) : (struct buffer){0};
    sqlite3_reset(row);
    int64_t difference = header_hash(path, &stored) ^ header_hash(path, definitions);
    if (difference) {
        header_macros_compare(&stored, definitions, changed);
        if (definitions->length)
            database_run(database, "INSERT OR REPLACE INTO macros VALUES (?, ?)", "pb", path, definitions);
        else
            database_run(database, "DELETE FROM macros WHERE path = ?", "p", path);
        meta_set(database, META_MACROS, meta_get(database, META_MACROS) ^ difference);
    }
    buffer_release(&stored);
}

struct macro_table *macros_load(struct database *database, struct macro_table *known) {
    int64_t hash = meta_get(database, META_MACROS);
    if (known && known->hash == hash)
        return macro_table_retain(known);
    struct macro_table *table = macro_table_create(hash);
    /* Of equally likely definitions the one added last wins, which is then that of the first path. */
    sqlite3_stmt *rows =
        hash ? database_query(database, "SELECT path, definitions FROM macros ORDER BY path DESC", "") : NULL;
    while (rows && database_step(database, rows)) {
        struct buffer definitions = database_blob(rows, 1);
        macro_table_add(table, database_text(rows, 0), &definitions);
    }
    if (database_failed(database))
        table->hash = ~hash;
    return table;
}

/* The names are stored as varints, each the difference from the one before. */
void macro_uses_store(struct database *database, int64_t file, const macro_names *used) {
    struct buffer packed = {0};
    for (size_t i = 0; i < used->count; i++)
        buffer_append_varint(&packed, used->items[i] - (i ? used->items[i - 1] : 0));
    if (packed.length)
        database_run(database, "INSERT OR REPLACE INTO macro_uses VALUES (?, ?)", "ib", file, &packed);
    buffer_release(&packed);
}

macro_names macro_uses_unpack(struct buffer packed) {
    macro_names names = {0};
    uint64_t name = 0;
    for (struct cursor cursor = cursor_over(packed.data, packed.length); cursor_has_more(&cursor);)
        vector_push(&names, (uint32_t)(name += cursor_varint(&cursor)));
    return names;
}

void macro_uses_delete(struct database *database, int64_t file) {
    database_run(database, "DELETE FROM macro_uses WHERE file = ?", "i", file);
}

static bool uses_any(struct buffer packed, const macro_names *names) {
    struct cursor cursor = cursor_over(packed.data, packed.length);
    for (uint64_t name = 0; cursor_has_more(&cursor);) {
        size_t index;
        name += cursor_varint(&cursor);
        SEEK_FIRST(index, names->count, names->items[index] >= name);
        if (index < names->count && names->items[index] == name)
            return true;
    }
    return false;
}

string_list macro_uses_find(struct database *database, const macro_names *names) {
    id_list files = {0};
    sqlite3_stmt *rows =
        names->count ? database_query(database, "SELECT file, names FROM macro_uses", "") : NULL;
    while (rows && database_step(database, rows))
        if (uses_any(database_blob(rows, 1), names))
            vector_push(&files, sqlite3_column_int64(rows, 0));
    string_list paths = {0};
    for (size_t i = 0; i < files.count; i++) {
        sqlite3_stmt *row =
            database_query(database, "SELECT path FROM files WHERE id = ?", "i", files.items[i]);
        if (database_step(database, row))
            string_list_add(&paths, database_text(row, 0));
        sqlite3_reset(row);
    }
    vector_release(&files);
    return paths;
}

void macro_uses_invalidate(struct database *database, const string_list *paths) {
    for (size_t i = 0; i < paths->count; i++)
        database_run(database, "UPDATE files SET hash = 0, identity = 0 WHERE path = ?", "p",
                     paths->items[i]);
}
