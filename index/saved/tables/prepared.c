#include "index/saved/tables/prepared.h"

#include <assert.h>

prepared_list prepared_queries(struct database *database, struct arena *arena) {
    prepared_list queries = {0};
    sqlite3_stmt *rows = database_query(
        database, "SELECT id, key, text, conjuncts, revision, complete, recorded FROM prepared", "");
    while (database_step(database, rows)) {
        struct buffer conjuncts = database_blob(rows, 3);
        struct prepared_query query = {
            .id = sqlite3_column_int64(rows, 0),
            .key = arena_copy_text(arena, database_text(rows, 1)),
            .text = arena_copy_text(arena, database_text(rows, 2)),
            .conjuncts =
                memcpy(arena_allocate(arena, conjuncts.length), buffer_text(&conjuncts), conjuncts.length),
            .conjunct_count = conjuncts.length / sizeof(uint64_t),
            .revision = sqlite3_column_int64(rows, 4),
            .complete = sqlite3_column_int(rows, 5),
            .recorded = sqlite3_column_int(rows, 6),
        };
        vector_push(&queries, query);
    }
    return queries;
}

id_list prepared_files(struct database *database, int64_t query) {
    return database_ids(
        database, database_query(database, "SELECT file FROM prepared_files WHERE prepared = ? ORDER BY file",
                                 "i", query));
}

int64_t prepared_count(struct database *database, int64_t query) {
    return database_ask(database, "SELECT count(*) FROM prepared_files WHERE prepared = ?", "i", query);
}

id_list prepared_changed_files(struct database *database, int64_t revision) {
    return database_ids(
        database,
        database_query(
            database,
            "SELECT id FROM files INDEXED BY files_by_change WHERE is_text AND changed > ? ORDER BY id", "i",
            revision));
}

void prepared_paths(struct database *database, int64_t query, string_list *paths) {
    sqlite3_stmt *rows = database_query(
        database, "SELECT path FROM prepared_files JOIN files ON id = file WHERE prepared = ?", "i", query);
    while (database_step(database, rows))
        string_list_add(paths, database_text(rows, 0));
    string_list_sort(paths);
}

void prepared_add(struct database *database, const struct prepared_query *query) {
    assert(database->in_write_transaction);
    struct buffer conjuncts = {(char *)query->conjuncts, query->conjunct_count * sizeof(uint64_t), 0};
    database_run(database, "INSERT OR IGNORE INTO prepared (key, text, conjuncts) VALUES (?, ?, ?)", "ttb",
                 query->key, query->text, &conjuncts);
}

void prepared_remove(struct database *database, int64_t query) {
    assert(database->in_write_transaction);
    database_run(database, "DELETE FROM prepared_files WHERE prepared = ?", "i", query);
    database_run(database, "DELETE FROM prepared WHERE id = ?", "i", query);
}

void prepared_set_match(struct database *database, int64_t query, int64_t file, bool matches) {
    assert(database->in_write_transaction);
    database_run(database,
                 matches ? "INSERT OR IGNORE INTO prepared_files VALUES (?, ?)"
                         : "DELETE FROM prepared_files WHERE prepared = ? AND file = ?",
                 "ii", query, file);
}

void prepared_set_tested(struct database *database, int64_t query, int64_t revision, bool complete) {
    assert(database->in_write_transaction);
    database_run(database, "UPDATE prepared SET revision = ?, complete = complete AND ? WHERE id = ?", "iii",
                 revision, (int64_t)complete, query);
}

void prepared_set_recorded(struct database *database, int64_t query) {
    database_run(database, "UPDATE prepared SET recorded = 1 WHERE id = ?", "i", query);
}

void prepared_remove_historical(struct database *database) {
    assert(database->in_write_transaction);
    for (int64_t id;
         (id = database_ask(database,
                            "SELECT id FROM prepared WHERE instr(key, 'history:') OR instr(key, 'author:')",
                            ""));)
        prepared_remove(database, id);
}
