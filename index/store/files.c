#include "index/store/files.h"

#include "index/base/thread.h"
#include "index/store/schema.h"
#include "index/store/segments.h"

#define STORED_FILE_COLUMNS "SELECT path, size, modified, identity, hash, is_text, problem FROM files "

static void add_rows(struct database *database, sqlite3_stmt *rows, stored_files *files,
                     struct arena *arena) {
    while (database_step(database, rows)) {
        struct stored_file file = {
            .path = arena_copy_text(arena, database_text(rows, 0)),
            .stamp = {sqlite3_column_int64(rows, 1), sqlite3_column_int64(rows, 2),
                      sqlite3_column_int64(rows, 3)},
            .hash = sqlite3_column_int64(rows, 4),
            .is_text = sqlite3_column_int(rows, 5),
            .problem = sqlite3_column_type(rows, 6) == SQLITE_NULL
                           ? NULL
                           : arena_copy_text(arena, database_text(rows, 6)),
        };
        vector_push(files, file);
    }
}

void files_list(struct database *database, const char *scope, stored_files *files, struct arena *arena) {
    if (!*scope) {
        add_rows(database, database_query(database, STORED_FILE_COLUMNS, ""), files, arena);
        return;
    }
    /* '0' is the byte after '/'. */
    char *from = string_format("%s/", scope), *to = string_format("%s0", scope);
    add_rows(database,
             database_query(database, STORED_FILE_COLUMNS "WHERE path = ? OR (path > ? AND path < ?)", "ppp",
                            scope, from, to),
             files, arena);
    free(from);
    free(to);
}

int64_t files_count_skipped(struct database *database) {
    return database_ask(database, "SELECT count(*) FROM files WHERE problem IS NOT NULL", "");
}

skipped_files files_list_skipped(struct database *database, size_t limit, struct arena *arena) {
    skipped_files files = {0};
    sqlite3_stmt *rows = database_query(
        database, "SELECT path, problem FROM files WHERE problem IS NOT NULL ORDER BY path LIMIT ?", "i",
        (int64_t)limit);
    while (database_step(database, rows))
        vector_push(&files, (struct skipped_file){arena_copy_text(arena, database_text(rows, 0)),
                                                  arena_copy_text(arena, database_text(rows, 1))});
    return files;
}

bool files_find(struct database *database, const char *path, struct file_place *place) {
    sqlite3_stmt *row = database_query(
        database, "SELECT id, hash, segment, slot, symbols FROM files WHERE path = ?", "p", path);
    bool found = database_step(database, row);
    if (found)
        *place = (struct file_place){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                                     sqlite3_column_int64(row, 2), sqlite3_column_int64(row, 3),
                                     sqlite3_column_int64(row, 4)};
    sqlite3_reset(row);
    return found;
}

struct totals {
    int64_t files, symbols;
};

static void remove_file(struct database *database, const char *path, struct totals *totals) {
    struct file_place place;
    if (!files_find(database, path, &place))
        return;
    if (place.segment)
        segments_kill_slot(database, place.segment, place.slot, place.symbols);
    database_run(database,
                 "INSERT INTO retired SELECT id, path, language, size FROM files WHERE id = ? AND "
                 "content_tokens IS NOT NULL",
                 "i", place.id);
    if (!sqlite3_changes(database->connection))
        pages_delete(database, place.id);
    totals->files -= database_ask(database, "SELECT is_text FROM files WHERE id = ?", "i", place.id);
    totals->symbols -= place.symbols;
    database_run(database, "DELETE FROM files WHERE id = ?", "i", place.id);
}

static void insert_file(struct database *database, const struct change *change, struct segment_draft *draft,
                        int64_t revision, struct totals *totals) {
    const struct stored_file *file = &change->file;
    int64_t slot = change->symbol_count ? segment_draft_add(database, draft, file->path, change->language,
                                                            change->minor, &change->pages)
                                        : 0;
    database_run(
        database,
        "INSERT INTO files (path, size, modified, identity, hash, is_text, problem, language, minor, kinds,"
        " symbols, indexed, segment, slot, revision, changed)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?15, ?15)",
        "piiiiittiiiiiii", file->path, file->stamp.size, file->stamp.modified, file->stamp.identity,
        file->hash, (int64_t)file->is_text, file->problem, change->language, (int64_t)change->minor,
        (int64_t)change->kinds, (int64_t)change->symbol_count, clock_wall(),
        change->symbol_count ? draft->id : (int64_t)0, slot, revision);
    pages_store(database, sqlite3_last_insert_rowid(database->connection), &change->pages);
    totals->files += file->is_text;
    totals->symbols += (int64_t)change->symbol_count;
}

void files_apply(struct database *database, const struct change *const *changes, size_t count) {
    struct segment_draft draft = {0};
    struct totals totals = {0};
    int64_t revision = fact_add(database, FACT_REVISION, 1);
    for (size_t i = 0; i < count; i++) {
        const struct stored_file *file = &changes[i]->file;
        if (changes[i]->type == CHANGE_STAMP)
            database_run(database,
                         "UPDATE files SET size = ?, modified = ?, identity = ?, revision = ?4, changed = ?4 "
                         "WHERE path = ? AND hash = ?",
                         "iiiipi", file->stamp.size, file->stamp.modified, file->stamp.identity, revision,
                         file->path, file->hash);
        if (changes[i]->type == CHANGE_REPLACE || changes[i]->type == CHANGE_REMOVE)
            remove_file(database, file->path, &totals);
        if (changes[i]->type == CHANGE_REPLACE)
            insert_file(database, changes[i], &draft, revision, &totals);
        if (changes[i]->type == CHANGE_REPLACE && file->is_text)
            vertices_put(database, file->path, changes[i]->language, &changes[i]->vertex);
        else if (changes[i]->type != CHANGE_STAMP)
            vertices_remove(database, file->path);
    }
    segment_draft_finish(database, &draft);
    fact_add(database, FACT_FILES, totals.files);
    fact_add(database, FACT_SYMBOLS, totals.symbols);
}
