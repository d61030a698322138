/* The checks of `tagseek doctor`: of ctags, of SQLite, and of a workspace's index. */
#include "index/store/db/segment_files.h"
#include "index/workspace/workspace.h"

bool check_ctags(const struct index_settings *settings, struct buffer *report, struct error *error) {
    struct catalog *catalog = catalog_probe(settings->ctags_path, NULL, NULL, error);
    if (!catalog)
        return false;
    buffer_format(report, "%s (%s)", catalog_version(catalog), catalog_program(catalog));
    catalog_destroy(catalog);
    return true;
}

bool check_sqlite(struct buffer *report, struct error *error) {
    if (!sqlite3_compileoption_used("ENABLE_FTS5") || !sqlite3_threadsafe())
        return error_set(error, ERROR_FAILED, "SQLite %s was built without FTS5 or without threads",
                         sqlite3_libversion());
    buffer_format(report, "SQLite %s with FTS5", sqlite3_libversion());
    return true;
}

bool check_index(struct workspace *workspace, struct buffer *report, struct error *error) {
    struct snapshot snapshot;
    if (!snapshot_open(&snapshot, workspace->readers, error))
        return false;
    struct database *database = snapshot.database;
    if (database) {
        if (!database_ask(database, "SELECT quick_check = 'ok' FROM pragma_quick_check", ""))
            database_damaged(database, "tables");
        segment_files_verify(database);
    }
    buffer_format(report, "%s, in %s", database ? "intact" : "not built yet", workspace->index_dir);
    return snapshot_close(&snapshot, error);
}
