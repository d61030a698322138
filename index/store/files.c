#include "index/store/files.h"

#include "index/base/os/thread.h"
#include "index/source/unpack/unpack.h"
#include "index/store/db/meta.h"
#include "index/store/docs/labels.h"
#include "index/store/macros.h"
#include "index/store/symbols/segment_builder.h"
#include "index/store/symbols/segments.h"

#include <assert.h>

#define STORED_FILE_COLUMNS                                                                                  \
    "SELECT path, size, modified, identity, hash, is_text, problem FROM files WHERE NOT member "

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
             database_query(database, STORED_FILE_COLUMNS "AND (path = ? OR (path > ? AND path < ?))", "ppp",
                            scope, from, to),
             files, arena);
    free(from);
    free(to);
}

id_list files_list_transcoded(struct database *database, enum transcoding least) {
    return database_ids(database, database_query(database, "SELECT file FROM transcoded WHERE how >= ?", "i",
                                                 (int64_t)least));
}

file_stamps files_list_stamps(struct database *database) {
    file_stamps stamps = {0};
    for (sqlite3_stmt *rows =
             database_query(database, "SELECT id, size, modified, identity FROM files WHERE identity", "");
         database_step(database, rows);)
        vector_push(&stamps,
                    (struct file_stamp){sqlite3_column_int64(rows, 0),
                                        {sqlite3_column_int64(rows, 1), sqlite3_column_int64(rows, 2),
                                         sqlite3_column_int64(rows, 3)}});
    return stamps;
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

/* Counts the text files whose paths start with `prefix`, which ends with a slash. */
static int64_t count_below(struct database *database, const char *prefix) {
    char *end = string_copy(prefix);
    end[strlen(end) - 1]++;
    int64_t count = database_ask(
        database, "SELECT count(*) FROM files WHERE is_text AND path > ? AND path < ?", "pp", prefix, end);
    free(end);
    return count;
}

static const char *optional_text(sqlite3_stmt *row, int column, struct arena *arena) {
    return sqlite3_column_type(row, column) == SQLITE_NULL
               ? NULL
               : arena_copy_text(arena, database_text(row, column));
}

struct file_facts files_describe(struct database *database, const char *path, struct arena *arena) {
    sqlite3_stmt *row = database_query(
        database, "SELECT is_text, language, problem, symbols FROM files WHERE path = ?", "p", path);
    if (!database_step(database, row))
        return (struct file_facts){0};
    struct file_facts facts = {true,
                               sqlite3_column_int(row, 0),
                               optional_text(row, 1, arena),
                               optional_text(row, 2, arena),
                               sqlite3_column_int64(row, 3),
                               0};
    sqlite3_reset(row);
    char *prefix = string_format("%s" MEMBER_MARK, path);
    facts.members = count_below(database, prefix);
    free(prefix);
    return facts;
}

bool files_has_text(struct database *database, const char *path) {
    return database_ask(database, "SELECT is_text FROM files WHERE path = ?", "p", path);
}

int64_t files_count_text(struct database *database, const char *path) {
    char *prefix = string_format("%s/", path);
    int64_t count = *path ? files_has_text(database, path) + count_below(database, prefix)
                          : meta_get(database, META_FILES);
    free(prefix);
    return count;
}

bool files_find(struct database *database, const char *path, struct file_place *place) {
    sqlite3_stmt *row = database_query(
        database, "SELECT id, hash, segment, slot, symbols, member FROM files WHERE path = ?", "p", path);
    bool found = database_step(database, row);
    if (found)
        *place = (struct file_place){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                                     sqlite3_column_int64(row, 2), sqlite3_column_int64(row, 3),
                                     sqlite3_column_int64(row, 4), sqlite3_column_int(row, 5)};
    sqlite3_reset(row);
    return found;
}

struct batch {
    struct database *database;
    struct segment_writer segment_writer;
    int64_t revision, files, symbols, listed;
};

static void remove_file(struct batch *batch, const char *path) {
    struct database *database = batch->database;
    struct file_place place;
    if (!files_find(database, path, &place))
        return;
    /* An archive can have one name twice, so the file to remove may be in the segment that is still being
     * written. */
    if (place.segment && place.segment == batch->segment_writer.id)
        segment_writer_finish(database, &batch->segment_writer);
    if (place.segment)
        segments_kill_slot(database, place.segment, place.slot, place.symbols);
    database_run(database,
                 "INSERT INTO retired SELECT id, path, language, size, prose FROM files WHERE id = ? AND "
                 "content_tokens IS NOT NULL",
                 "i", place.id);
    if (!sqlite3_changes(database->connection)) {
        pages_delete(database, place.id);
        chunks_delete(database, place.id);
    }
    batch->files -= database_ask(database, "SELECT is_text FROM files WHERE id = ?", "i", place.id);
    batch->symbols -= place.symbols;
    batch->listed -= !place.is_member;
    macro_uses_delete(database, place.id);
    database_run(database, "DELETE FROM transcoded WHERE file = ?", "i", place.id);
    database_run(database, "DELETE FROM files WHERE id = ?", "i", place.id);
}

static void remove_members(struct batch *batch, const char *container) {
    char *from = string_format("%s" MEMBER_MARK, container), *to = string_format("%s0", container);
    string_list paths = {0};
    for (sqlite3_stmt *rows =
             database_query(batch->database, "SELECT path FROM files WHERE member AND path > ? AND path < ?",
                            "pp", from, to);
         database_step(batch->database, rows);)
        string_list_add(&paths, database_text(rows, 0));
    for (size_t i = 0; i < paths.count; i++) {
        remove_file(batch, paths.items[i]);
        vertices_remove(batch->database, paths.items[i]);
    }
    string_list_release(&paths);
    free(from);
    free(to);
}

void files_store_transcoding(struct database *database, const struct change *change) {
    if (change->transcoding)
        database_run(database, "INSERT OR REPLACE INTO transcoded SELECT id, ? FROM files WHERE path = ?",
                     "ip", (int64_t)change->transcoding, change->file.path);
    else if (change->type == CHANGE_STAMP)
        database_run(database, "DELETE FROM transcoded WHERE file = (SELECT id FROM files WHERE path = ?)",
                     "p", change->file.path);
}

static void insert_file(struct batch *batch, const struct change *change) {
    struct database *database = batch->database;
    const struct stored_file *file = &change->file;
    if (batch->segment_writer.symbols >= 2 * (int64_t)SEGMENT_SYMBOL_TARGET)
        segment_writer_finish(database, &batch->segment_writer);
    int64_t slot = change->symbol_count
                       ? segment_writer_add(database, &batch->segment_writer, file->path, change->language,
                                            change->file_class, &change->pages)
                       : 0;
    database_run(database,
                 "INSERT INTO files (path, size, modified, identity, hash, is_text, problem, language, "
                 "standing, kinds,"
                 " symbols, indexed, segment, slot, prose, prose_length, member, revision, changed)"
                 " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?18, ?18)",
                 "piiiiittiiiiiiiiii", file->path, file->stamp.size, file->stamp.modified,
                 file->stamp.identity, file->hash, (int64_t)file->is_text, file->problem, change->language,
                 (int64_t)change->file_class, (int64_t)change->kinds, (int64_t)change->symbol_count,
                 clock_wall(), change->symbol_count ? batch->segment_writer.id : (int64_t)0, slot,
                 (int64_t)change->prose_type, (int64_t)change->prose.length, (int64_t)change->is_member,
                 batch->revision);
    int64_t id = sqlite3_last_insert_rowid(database->connection);
    pages_store(database, id, &change->pages);
    chunks_store(database, id, &change->chunks);
    labels_store(database, id, change->prose.labels.items, change->prose.labels.count);
    macro_uses_store(database, id, &change->used_macros);
    batch->files += file->is_text;
    batch->listed += !change->is_member;
    batch->symbols += (int64_t)change->symbol_count;
}

static void replace_file(struct batch *batch, const struct change *change) {
    const struct stored_file *file = &change->file;
    remove_file(batch, file->path);
    if (!change->is_member)
        remove_members(batch, file->path);
    if (change->type == CHANGE_REPLACE)
        insert_file(batch, change);
    if (change->type == CHANGE_REPLACE && file->is_text)
        vertices_put(batch->database, file->path, change->language, &change->vertex);
    else
        vertices_remove(batch->database, file->path);
    for (size_t i = 0; i < change->members.count; i++)
        replace_file(batch, &change->members.items[i]);
}

void files_apply(struct database *database, const struct change *const *changes, size_t count) {
    assert(database->in_write_transaction);
    struct batch batch = {database, .revision = meta_add(database, META_REVISION, 1)};
    for (size_t i = 0; i < count; i++) {
        const struct stored_file *file = &changes[i]->file;
        if (changes[i]->type != CHANGE_STAMP)
            replace_file(&batch, changes[i]);
        else
            database_run(database,
                         "UPDATE files SET size = ?, modified = ?, identity = ?, revision = ?4, changed = ?4 "
                         "WHERE path = ? AND hash = ?",
                         "iiiipi", file->stamp.size, file->stamp.modified, file->stamp.identity,
                         batch.revision, file->path, file->hash);
        files_store_transcoding(database, changes[i]);
    }
    segment_writer_finish(database, &batch.segment_writer);
    meta_add(database, META_FILES, batch.files);
    meta_add(database, META_LISTED, batch.listed);
    meta_add(database, META_SYMBOLS, batch.symbols);
}

string_list files_list_without_text(struct database *database, const char *piece, size_t limit) {
    string_list paths = {0};
    for (sqlite3_stmt *rows = database_query(database,
                                             "SELECT path FROM files WHERE NOT is_text AND "
                                             "instr(lower(CAST(path AS TEXT)), lower(?)) LIMIT ?",
                                             "ti", piece, (int64_t)limit);
         database_step(database, rows);)
        string_list_add(&paths, database_text(rows, 0));
    return paths;
}
