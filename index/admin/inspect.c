/* What `status` and `doctor` ask of the engine. */
#include "index/analyze/tokens.h"
#include "index/source/decode.h"
#include "index/store/db/meta.h"
#include "index/store/db/segment_files.h"
#include "index/store/files.h"
#include "index/workspace/workspace.h"

enum { MAX_SKIPPED = 1000 };

bool workspace_summarize(struct workspace *workspace, struct summary *summary, struct error *error) {
    *summary = (struct summary){0};
    summary->location = arena_copy_text(&summary->arena, workspace->index_dir ? workspace->index_dir : "");
    struct snapshot snapshot;
    if (!workspace_open_snapshot(workspace, &snapshot, error))
        return false;
    struct database *database = snapshot.database;
    if (database) {
        summary->exists = true;
        summary->files = meta_get(database, META_FILES);
        summary->symbols = meta_get(database, META_SYMBOLS);
        summary->resolutions = meta_get(database, META_RESOLUTIONS);
        summary->orderings = order_cache_count(&workspace->order);
        if (meta_get(database, META_OVERFULL))
            vector_push(
                &summary->skipped,
                (struct skipped){".", "has more files than the maxFiles setting; the deepest are left out"});
        summary->skipped_count = files_count_skipped(database) + (int64_t)summary->skipped.count;
        skipped_files skipped = files_list_skipped(database, MAX_SKIPPED, &summary->arena);
        for (size_t i = 0; i < skipped.count; i++)
            vector_push(&summary->skipped, (struct skipped){skipped.items[i].path, skipped.items[i].reason});
        vector_release(&skipped);
    }
    return workspace_close_snapshot(workspace, &snapshot, error);
}

void summary_release(struct summary *summary) {
    vector_release(&summary->skipped);
    arena_release(&summary->arena);
}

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

void text_decode(struct buffer *text) {
    decode_text(text);
}

bool text_encoding_is_known(const char *name) {
    return decode_knows(name);
}

bool text_fold_word(struct buffer *out, const char *word) {
    token_append_whole_name(out, word);
    return identifier_count(word) == 1;
}
