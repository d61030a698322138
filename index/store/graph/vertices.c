#include "index/store/graph/vertices.h"

#include "index/analyze/imports/modules.h"
#include "index/base/os/path.h"
#include "index/store/db/meta.h"

#include <assert.h>

/* Keys have only 32 bits, since a collision only costs a needless lookup or resolution. */
int64_t vertices_word_key(const char *word, size_t length) {
    return (int32_t)hash_bytes(word, length);
}

int64_t vertices_exports_key(const char *path) {
    return ~vertices_word_key(path, strlen(path));
}

size_t vertices_keys_of(const char *path, const char *language, int64_t keys[2]) {
    size_t count = 0;
    struct file_words words = modules_words_of(path, language);
    for (; count < words.count; count++)
        keys[count] = vertices_word_key(words.starts[count], words.lengths[count]);
    return count;
}

static void mark_stale_by_key(struct database *database, int64_t key) {
    database_run(
        database,
        "UPDATE vertices SET stale = 1 WHERE NOT stale AND id IN (SELECT vertex FROM wants WHERE key = ?)",
        "i", key);
}

static void mark_stale_by_file(struct database *database, const char *path, const char *language) {
    int64_t keys[2];
    for (size_t i = vertices_keys_of(path, language, keys); i-- > 0;)
        mark_stale_by_key(database, keys[i]);
}

static void insert(struct database *database, const char *path, const char *language,
                   const struct vertex_data *vertex_data) {
    int64_t keys[2] = {0}, count = (int64_t)vertices_keys_of(path, language, keys);
    database_run(database,
                 "INSERT INTO vertices (path, language, label, stem, folder, exports, stale, imports) "
                 "VALUES (?, ?, ?, ?, iif(? = 2, ?, NULL), ?, ?, ?)",
                 "pttiiiiib", path, language, vertex_data->label, keys[0], count, keys[1],
                 vertex_data->exports, (int64_t)(vertex_data->imports.length > 0), &vertex_data->imports);
    mark_stale_by_file(database, path, language);
}

void vertices_put(struct database *database, const char *path, const char *language,
                  const struct vertex_data *vertex_data) {
    assert(database->in_write_transaction);
    sqlite3_stmt *row =
        database_query(database, "SELECT language IS ?, label IS ?, exports = ? FROM vertices WHERE path = ?",
                       "ttip", language, vertex_data->label, vertex_data->exports, path);
    bool known = database_step(database, row), same_language = known && sqlite3_column_int(row, 0),
         same_label = known && sqlite3_column_int(row, 1), same_exports = known && sqlite3_column_int(row, 2);
    sqlite3_reset(row);
    if (known && !same_language)
        vertices_remove(database, path);
    if (!same_language) {
        insert(database, path, language, vertex_data);
        return;
    }
    database_run(database,
                 "UPDATE vertices SET stale = stale OR imports != ?1, imports = ?1, label = ?, exports = ? "
                 "WHERE path = ?",
                 "btip", &vertex_data->imports, vertex_data->label, vertex_data->exports, path);
    if (!same_label)
        mark_stale_by_file(database, path, language);
    if (!same_exports)
        mark_stale_by_key(database, vertices_exports_key(path));
}

void vertices_remove(struct database *database, const char *path) {
    assert(database->in_write_transaction);
    struct vertex_row row;
    sqlite3_stmt *rows = vertices_at(database, path);
    if (!vertices_next(database, rows, &row))
        return;
    char *language = string_copy(row.language);
    sqlite3_reset(rows);
    vertices_store_edges(database, row.id, &(id_list){0}, &(id_list){0});
    database_run(database, "DELETE FROM vertices WHERE id = ?", "i", row.id);
    mark_stale_by_file(database, path, language);
    free(language);
}

static struct buffer pack(const id_list *ids) {
    struct buffer packed = {0};
    for (size_t i = 0; i < ids->count; i++)
        buffer_append_varint(&packed, (uint32_t)ids->items[i]);
    return packed;
}

static bool column_equals(sqlite3_stmt *row, int column, const struct buffer *bytes) {
    struct buffer stored = database_blob(row, column);
    return stored.length == bytes->length &&
           memcmp(buffer_text(&stored), buffer_text(bytes), bytes->length) == 0;
}

void vertices_store_edges(struct database *database, int64_t id, const id_list *edges,
                          const id_list *lookup_keys) {
    assert(database->in_write_transaction);
    for (size_t i = 1; i < lookup_keys->count; i++)
        assert(lookup_keys->items[i - 1] < lookup_keys->items[i]);
    struct buffer packed_edges = pack(edges), packed_keys = pack(lookup_keys);
    sqlite3_stmt *row = database_query(database, "SELECT edges, wants FROM vertices WHERE id = ?", "i", id);
    if (database_step(database, row) && !column_equals(row, 0, &packed_edges))
        meta_add(database, META_EDGES_REVISION, 1);
    if (!database_failed(database) && !column_equals(row, 1, &packed_keys)) {
        struct buffer old = database_blob(row, 1);
        for (struct cursor cursor = cursor_over(old.data, old.length); cursor_has_more(&cursor);)
            database_run(database, "DELETE FROM wants WHERE key = ? AND vertex = ?", "ii",
                         (int64_t)(int32_t)cursor_varint(&cursor), id);
        for (size_t i = 0; i < lookup_keys->count; i++)
            database_run(database, "INSERT INTO wants VALUES (?, ?)", "ii", lookup_keys->items[i], id);
    }
    sqlite3_reset(row);
    database_run(database, "UPDATE vertices SET stale = 0, edges = ?, wants = ? WHERE id = ?", "bbi",
                 &packed_edges, &packed_keys, id);
    buffer_release(&packed_edges);
    buffer_release(&packed_keys);
}

#define ROWS "SELECT id, path, language, label, stale, edges FROM vertices "

sqlite3_stmt *vertices_at(struct database *database, const char *path) {
    return database_query(database, ROWS "WHERE path = ?", "p", path);
}

sqlite3_stmt *vertices_with_id(struct database *database, int64_t id) {
    return database_query(database, ROWS "WHERE id = ?", "i", id);
}

sqlite3_stmt *vertices_with_word_key(struct database *database, int64_t word_key) {
    return database_query(database, ROWS "WHERE stem = ?1 OR folder = ?1", "i", word_key);
}

sqlite3_stmt *vertices_that_looked_up(struct database *database, int64_t key) {
    return database_query(database, ROWS "WHERE id IN (SELECT vertex FROM wants WHERE key = ?)", "i", key);
}

sqlite3_stmt *vertices_stale(struct database *database, int64_t limit) {
    return database_query(database, ROWS "WHERE stale LIMIT ?", "i", limit);
}

sqlite3_stmt *vertices_all(struct database *database) {
    return database_query(database, ROWS, "");
}

bool vertices_next(struct database *database, sqlite3_stmt *rows, struct vertex_row *row) {
    if (!database_step(database, rows))
        return false;
    *row = (struct vertex_row){sqlite3_column_int64(rows, 0), database_text(rows, 1),
                               database_text(rows, 2),        database_text(rows, 3),
                               sqlite3_column_int(rows, 4),   database_blob(rows, 5)};
    return true;
}

int64_t vertices_count_stale(struct database *database) {
    return database_ask(database, "SELECT count(*) FROM vertices WHERE stale", "");
}

struct buffer vertices_imports(struct database *database, int64_t id) {
    sqlite3_stmt *row = database_query(database, "SELECT imports FROM vertices WHERE id = ?", "i", id);
    return database_step(database, row) ? database_blob(row, 0) : (struct buffer){0};
}
