#include "index/saved/tables/saved.h"

#include "index/base/os/file.h"

#include <assert.h>

#define SAVED_NAME "saved.db"

enum { MAX_CHANGES = 1000, MAX_LISTED_PATHS = 100 };

static const char tables[] =
    "CREATE TABLE searches (name TEXT PRIMARY KEY, query TEXT NOT NULL) WITHOUT ROWID;"
    /* The results at the latest change. */
    "CREATE TABLE matches (name TEXT REFERENCES searches ON DELETE CASCADE, path BLOB, PRIMARY KEY (name, "
    "path)) WITHOUT ROWID;"
    /* `added` and `removed` hold the first few paths, each with a NUL after it. Times are in nanoseconds. */
    "CREATE TABLE changes ("
    "  id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT REFERENCES searches ON DELETE CASCADE, time INTEGER,"
    "  is_first INTEGER, total INTEGER, added_count INTEGER, removed_count INTEGER, added BLOB, removed "
    "BLOB);"
    "CREATE INDEX changes_by_name ON changes (name);"
    "PRAGMA user_version = 1";

struct database *saved_open(const char *folder, enum database_access access, struct error *error) {
    error->code = ERROR_NONE;
    if (access == DATABASE_CREATE && !folder)
        error_format(error, ERROR_FAILED, "there is no place for saved searches: set HOME or XDG_DATA_HOME");
    if (!folder ||
        (access == DATABASE_CREATE ? !folder_create(folder, error) : !database_exists(folder, SAVED_NAME)))
        return NULL;
    struct database *saved = database_connect(folder, SAVED_NAME, access == DATABASE_CREATE);
    database_script(saved, "PRAGMA foreign_keys = ON");
    database_begin(saved, access);
    int64_t format = database_ask(saved, "PRAGMA user_version", "");
    if (format == 0 && access == DATABASE_CREATE)
        database_script(saved, tables);
    if (format > SAVED_FORMAT)
        error_format(&saved->error, ERROR_FAILED, "the saved searches in %s were written by a newer tagseek",
                     folder);
    if (!database_failed(saved) && (format || access == DATABASE_CREATE))
        return saved;
    saved_close(saved, error);
    return NULL;
}

bool saved_close(struct database *saved, struct error *error) {
    bool done = !saved || database_end(saved, error);
    if (!done)
        error->code = ERROR_FAILED;
    database_close(saved);
    return done;
}

void saved_read_searches(struct database *saved, struct saved_searches *searches) {
    sqlite3_stmt *rows =
        database_query(saved,
                       "SELECT name, query, coalesce((SELECT total FROM changes WHERE changes.name = "
                       "searches.name ORDER BY id DESC), -1) FROM searches ORDER BY name",
                       "");
    while (database_step(saved, rows))
        vector_push(&searches->list,
                    (struct saved_search){arena_copy_text(&searches->arena, database_text(rows, 0)),
                                          arena_copy_text(&searches->arena, database_text(rows, 1)),
                                          sqlite3_column_int64(rows, 2)});
}

static string_list split_paths(struct buffer joined) {
    string_list paths = {0};
    for (size_t at = 0, length; at < joined.length; at += length + 1) {
        length = strnlen(joined.data + at, joined.length - at);
        vector_push(&paths, memory_copy(joined.data + at, length));
    }
    return paths;
}

void saved_read_changes(struct database *saved, const char *name, int64_t after,
                        struct saved_changes *changes) {
    sqlite3_stmt *rows =
        database_query(saved,
                       "SELECT name, time, is_first, total, added_count, removed_count, added, removed FROM "
                       "changes WHERE id > ?1 AND (?2 IS NULL OR name = ?2) ORDER BY id",
                       "it", after, name);
    while (database_step(saved, rows)) {
        struct saved_change change = {
            .name = string_copy(database_text(rows, 0)),
            .time = sqlite3_column_int64(rows, 1),
            .is_first = sqlite3_column_int(rows, 2),
            .total = sqlite3_column_int64(rows, 3),
            .added_count = sqlite3_column_int64(rows, 4),
            .removed_count = sqlite3_column_int64(rows, 5),
            .added = split_paths(database_blob(rows, 6)),
            .removed = split_paths(database_blob(rows, 7)),
        };
        vector_push(&changes->list, change);
    }
}

void saved_read_matches(struct database *saved, const char *name, string_list *paths) {
    sqlite3_stmt *rows =
        database_query(saved, "SELECT path FROM matches WHERE name = ? ORDER BY path", "t", name);
    while (database_step(saved, rows))
        string_list_add(paths, database_text(rows, 0));
}

int64_t saved_latest_change(struct database *saved) {
    return database_ask(saved, "SELECT seq FROM sqlite_sequence WHERE name = 'changes'", "");
}

void saved_insert(struct database *saved, const char *name, const char *query) {
    assert(saved->in_write_transaction);
    database_run(saved, "INSERT INTO searches VALUES (?, ?)", "tt", name, query);
}

bool saved_delete(struct database *saved, const char *name) {
    assert(saved->in_write_transaction);
    database_run(saved, "DELETE FROM searches WHERE name = ?", "t", name);
    return !database_failed(saved) && sqlite3_changes(saved->connection);
}

/* The paths that a change added, or those that it removed. */
struct difference {
    const char *sql;
    int64_t count;
    struct buffer listed;
};

static void record_path(struct database *saved, struct difference *difference, const char *name,
                        const char *path) {
    database_run(saved, difference->sql, "tp", name, path);
    if (difference->count++ < MAX_LISTED_PATHS)
        buffer_append(&difference->listed, path, strlen(path) + 1);
}

void saved_record(struct database *saved, const char *name, const string_list *paths) {
    assert(saved->in_write_transaction);
    for (size_t i = 1; i < paths->count; i++)
        assert(strcmp(paths->items[i - 1], paths->items[i]) <= 0);
    string_list old = {0};
    saved_read_matches(saved, name, &old);
    struct difference added = {.sql = "INSERT INTO matches VALUES (?, ?)"},
                      removed = {.sql = "DELETE FROM matches WHERE name = ? AND path = ?"};
    for (size_t now = 0, before = 0; now < paths->count || before < old.count;) {
        int order = now == paths->count   ? 1
                    : before == old.count ? -1
                                          : strcmp(paths->items[now], old.items[before]);
        if (order)
            record_path(saved, order < 0 ? &added : &removed, name,
                        order < 0 ? paths->items[now] : old.items[before]);
        now += order <= 0;
        before += order >= 0;
    }
    bool is_first = !database_ask(saved, "SELECT 1 FROM changes WHERE name = ?", "t", name);
    if (is_first || added.count || removed.count) {
        database_run(saved, "INSERT INTO changes VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", "tiiiiibb", name,
                     clock_wall(), (int64_t)is_first, (int64_t)paths->count, added.count, removed.count,
                     &added.listed, &removed.listed);
        database_run(saved,
                     "DELETE FROM changes WHERE id IN (SELECT id FROM changes WHERE name = ? ORDER BY id "
                     "DESC LIMIT -1 OFFSET ?)",
                     "ti", name, (int64_t)MAX_CHANGES);
    }
    buffer_release(&added.listed);
    buffer_release(&removed.listed);
    string_list_release(&old);
}
