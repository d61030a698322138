#include "index/store/regex/regex_segments.h"

#include "index/store/db/meta.h"
#include "index/store/db/segment_files.h"
#include "index/store/regex/regex_builder.h"

#include <assert.h>

#define UNCOVERED                                                                                            \
    "FROM files INDEXED BY files_by_regex_segment WHERE is_text AND regex_segment = 0 AND size <= ?1"

enum { SMALL_SEGMENT_BYTES = REGEX_SEGMENT_BYTES / 16 };

struct uncovered regex_segments_uncovered(struct database *database) {
    sqlite3_stmt *row = database_query(database, "SELECT count(*), total(size) " UNCOVERED, "i",
                                       (int64_t)REGEX_SEGMENT_MAX_FILE_SIZE);
    struct uncovered uncovered = {0};
    if (database_step(database, row))
        uncovered = (struct uncovered){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1)};
    sqlite3_reset(row);
    return uncovered;
}

int64_t regex_segments_count(struct database *database) {
    return database_ask(database, "SELECT count(*) FROM regex_segments", "");
}

bool regex_task_load(struct database *database, int64_t *after, struct regex_task *task) {
    *task = (struct regex_task){0};
    sqlite3_stmt *rows =
        database_query(database, "SELECT id, size, language " UNCOVERED " AND id > ?2 ORDER BY id", "ii",
                       (int64_t)REGEX_SEGMENT_MAX_FILE_SIZE, *after);
    while (task->bytes < REGEX_SEGMENT_BYTES && task->files.count < REGEX_SEGMENT_FILES &&
           database_step(database, rows)) {
        *after = sqlite3_column_int64(rows, 0);
        task->bytes += sqlite3_column_int64(rows, 1);
        vector_push(&task->files,
                    (struct regex_task_file){*after, syntax_of(database_text(rows, 2)),
                                             pages_load(database, *after, 0, PAGE_LIMIT, PAGE_TEXT)});
    }
    sqlite3_reset(rows);
    return task->files.count;
}

void regex_task_build(struct regex_task *task) {
    struct regex_builder builder = {0};
    struct buffer text = {0};
    buffer_reserve(&builder.text, (size_t)task->bytes);
    for (size_t i = 0; i < task->files.count; i++) {
        buffer_resize(&text, 0);
        task->damaged |= !pages_unpack(&task->files.items[i].pages, &text, NULL);
        regex_builder_add(&builder, task->files.items[i].id, task->files.items[i].syntax, &text);
    }
    buffer_release(&text);
    task->segment_data = regex_builder_finish(&builder);
}

void regex_task_release(struct regex_task *task) {
    for (size_t i = 0; i < task->files.count; i++)
        pages_release(&task->files.items[i].pages);
    vector_release(&task->files);
    buffer_release(&task->segment_data);
}

void regex_task_apply(struct database *database, const struct regex_task *task) {
    assert(database->in_write_transaction);
    if (task->damaged)
        database_damaged(database, "pages");
    database_run(database, "INSERT INTO regex_segments (bytes, live_bytes, live_files) VALUES (?1, ?1, ?2)",
                 "ii", task->bytes, (int64_t)task->files.count);
    int64_t id = sqlite3_last_insert_rowid(database->connection),
            revision = meta_add(database, META_REVISION, 1);
    for (size_t i = 0; i < task->files.count; i++)
        database_run(database, "UPDATE files SET regex_segment = ?, revision = ? WHERE id = ?", "iii", id,
                     revision, task->files.items[i].id);
    segment_file_write(database, SEGMENT_OF_REGEX, id, &task->segment_data);
}

static void dissolve(struct database *database, int64_t id) {
    database_run(database,
                 "UPDATE files SET regex_segment = 0, revision = ? WHERE is_text AND regex_segment = ?", "ii",
                 meta_add(database, META_REVISION, 1), id);
    database_run(database, "DELETE FROM regex_segments WHERE id = ?", "i", id);
}

void regex_segments_dissolve(struct database *database) {
    assert(database->in_write_transaction);
    int64_t id = database_ask(database, "SELECT id FROM regex_segments WHERE live_bytes * 3 < bytes * 2", "");
    if (id)
        dissolve(database, id);
    /* Only as many small segments go as will fit one segment with the uncovered files, so that merging makes
     * progress. */
    for (struct uncovered uncovered; (uncovered = regex_segments_uncovered(database)).files &&
                                     uncovered.bytes < SMALL_SEGMENT_BYTES * 2 &&
                                     uncovered.files < REGEX_SEGMENT_FILES / 2;) {
        id = database_ask(database, "SELECT id FROM regex_segments WHERE live_bytes < ? AND live_files < ?",
                          "ii", (int64_t)SMALL_SEGMENT_BYTES, (int64_t)REGEX_SEGMENT_FILES / 2);
        if (!id)
            break;
        dissolve(database, id);
    }
}

void regex_segments_remove_all(struct database *database) {
    assert(database->in_write_transaction);
    for (int64_t id; (id = database_ask(database, "SELECT id FROM regex_segments", ""));)
        dissolve(database, id);
}
