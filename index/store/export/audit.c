#include "index/store/export/audit.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/source/document.h"
#include "index/store/db/meta.h"
#include "index/store/db/segment_files.h"
#include "index/store/docs/pages.h"
#include "index/store/schema.h"
#include "index/store/symbols/segment.h"

static struct buffer describe_tables(struct database *database) {
    struct buffer text = {0};
    for (sqlite3_stmt *rows =
             database_query(database, "SELECT type, name, sql FROM sqlite_master ORDER BY name, type", "");
         database_step(database, rows);)
        buffer_format(&text, "%s %s %s\n", database_text(rows, 0), database_text(rows, 1),
                      database_text(rows, 2));
    return text;
}

/* Compares the schema with a fresh one, since a foreign trigger or view would run on our connection. */
static void check_tables(struct database *database) {
    char *folder = path_join(database->folder, "model");
    struct database *model = folder_create(folder, &database->error)
                                 ? schema_open(folder, DATABASE_CREATE, &database->error)
                                 : NULL;
    struct buffer theirs = describe_tables(database),
                  ours = model ? describe_tables(model) : (struct buffer){0};
    if (!string_equal(theirs.data, ours.data) ||
        !database_ask(database, "SELECT quick_check = 'ok' FROM pragma_quick_check", ""))
        database_damaged(database, "tables");
    buffer_release(&theirs);
    buffer_release(&ours);
    database_close(model);
    folder_remove(folder);
    free(folder);
}

static void check_path(struct database *database, const char *path) {
    char *followed = path_follow("", path);
    if (!*path || !string_equal(followed, path))
        database_damaged(database, "paths");
    free(followed);
}

static void check_files(struct database *database) {
    for (sqlite3_stmt *rows = database_query(
             database,
             "SELECT path, id, hash, is_text FROM files UNION ALL SELECT path, 0, 0, 0 FROM vertices", "");
         database_step(database, rows);) {
        struct buffer text = {0};
        check_path(database, database_text(rows, 0));
        if (!sqlite3_column_int(rows, 3))
            continue;
        pages_read(database, sqlite3_column_int64(rows, 1), 0, PAGE_LIMIT, &text, NULL);
        if ((sqlite3_column_int64(rows, 2) && sqlite3_column_int64(rows, 2) != document_hash(&text)) ||
            utf8_valid_prefix(buffer_text(&text), text.length) < text.length)
            database_damaged(database, "text");
        buffer_release(&text);
    }
}

static void check_segments(struct database *database) {
    segment_files_verify(database);
    for (sqlite3_stmt *rows = database_query(database, "SELECT id FROM segments", "");
         database_step(database, rows);) {
        struct segment_data segment_data;
        struct segment *segment =
            segment_file_map(database, SEGMENT_OF_SYMBOLS, sqlite3_column_int64(rows, 0), &segment_data,
                             &database->error)
                ? segment_open(segment_data)
                : NULL;
        for (uint32_t slot = 0; segment && slot < segment->file_count; slot++)
            check_path(database, segment_path(segment, slot));
        if (!segment)
            database_damaged(database, "segments");
        segment_drop(segment);
    }
}

bool audit_generation(const char *generation, struct error *error) {
    struct database *database = schema_open_any(generation, error);
    if (database) {
        check_tables(database);
        schema_upgrade(database);
        check_files(database);
        check_segments(database);
        database_script(database, "PRAGMA journal_mode = WAL; UPDATE files SET identity = 0");
        /* Until a scan has been through, no answer counts as complete. */
        meta_set(database, META_FULLY_SCANNED, 0);
        meta_set(database, META_SCOPE, 0);
        meta_set(database, META_HISTORY, 0);
    }
    bool done = database && database_end(database, error);
    database_close(database);
    if (!done && error->code == ERROR_DAMAGED) {
        const char *what = strstr(error->message, "has damaged ");
        char *text = string_format("it %s", what ? what : "is damaged");
        error_format(error, ERROR_INVALID, "%s", text);
        free(text);
    }
    return done;
}
