#include "index/update/stages/side_files_stage.h"

#include "index/store/db/meta.h"
#include "index/store/docs/doc_table_file.h"
#include "index/store/readers.h"
#include "index/store/text/prefix_table.h"

enum {
    /* An index with fewer files, and less text, is searched fast enough without side files. */
    MANY_FILES = 16384,
    MUCH_TEXT = 128 * 1024 * 1024,
    MIN_PREFIX_LEAVES = 1024,
    PREFIX_TABLE_SHARE = 110, /* the prefix table has at most one byte for this many of text */
};

static bool proceed(void *context) {
    const struct update *update = context;
    return update->proceed(update->context, STAGE_MERGING, 0, 0);
}

static bool is_prefix_table_due(struct database *database, const struct doc_table *doc_table, bool is_idle) {
    struct prefix_table table;
    bool is_due =
        !prefix_table_open(&table, database->folder, doc_table) ||
        (is_idle && (table.newer_bytes > PREFIX_TABLE_MAX_NEWER_BYTES / 2 ||
                     doc_table->files.count - table.first_newer > PREFIX_TABLE_MAX_NEWER_FILES / 2));
    prefix_table_close(&table);
    return is_due && !doc_table->without_terms.count && meta_get(database, META_TERMS_BYTES) >= MUCH_TEXT;
}

bool update_side_files(const struct update *update, bool is_idle, struct error *error) {
    struct database *database = update->database;
    int64_t began = clock_now(), text = meta_get(database, META_TERMS_BYTES);
    if (meta_get(database, META_FILES) < MANY_FILES && text < MUCH_TEXT)
        return database_end(database, error);
    struct doc_table *doc_table = readers_doc_table(update->readers, database);
    bool writes_copy = doc_table->files.count >= MANY_FILES &&
                       doc_table_file_revision(database->folder) != doc_table->revision,
         writes_prefixes = is_prefix_table_due(database, doc_table, is_idle);
    struct prefix_table_limits limits = {MIN_PREFIX_LEAVES, (size_t)(text / PREFIX_TABLE_SHARE), proceed,
                                         (void *)update};
    bool done = database_end(database, error) &&
                (!writes_copy || doc_table_file_write(database->folder, doc_table, error)) &&
                (!writes_prefixes || prefix_table_write(database, doc_table, &limits, error));
    doc_table_drop(doc_table);
    update_log_stage(update, "side files", (size_t)writes_copy + writes_prefixes, "files", began);
    return done;
}
