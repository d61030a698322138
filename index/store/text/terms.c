#include "index/store/text/terms.h"

#include "index/base/strings.h"
#include "index/store/db/meta.h"
#include "index/store/text/page_marks.h"
#include "index/store/text/postings.h"

#include <assert.h>

/* Appends the FTS5 columns: "contents, name, kind_other, kind_class, …". */
static void append_columns(struct buffer *sql) {
    buffer_append_text(sql, "contents, name");
    for (enum kind kind = 0; kind < KIND_COUNT; kind++)
        buffer_format(sql, ", kind_%s", kind_name(kind));
}

void terms_create(struct database *database) {
    struct buffer sql = {0};
    buffer_append_text(&sql, "CREATE VIRTUAL TABLE terms USING fts5(");
    append_columns(&sql);
    /* Merging is left to terms_merge(), so that adding a whole tree writes each posting just twice. */
    buffer_format(&sql,
                  ", content = '', columnsize = 0, tokenize = 'tagseek');"
                  "INSERT INTO terms (terms, rank) VALUES ('automerge', 0), ('crisismerge', 200), "
                  "('pgsz', %d), ('hashsize', 16777216)",
                  POSTINGS_LEAF_BYTES);
    database_script(database, sql.data);
    postings_check_new_format(database);
    buffer_release(&sql);
}

int64_t terms_count_waiting(struct database *database) {
    return database_ask(database,
                        "SELECT (SELECT count(*) FROM retired) + (SELECT count(*) FROM files WHERE is_text "
                        "AND content_tokens IS NULL)",
                        "");
}

bool terms_task_load(struct database *database, int64_t after, struct terms_task *task) {
    sqlite3_stmt *row = database_query(
        database,
        "SELECT id, size, 1, path, language, prose FROM retired WHERE id > ?1 UNION ALL "
        "SELECT id, size, 0, path, language, prose FROM files INDEXED BY files_without_terms WHERE "
        "is_text AND content_tokens IS NULL AND id > ?1 "
        "ORDER BY id LIMIT 1",
        "i", after);
    if (!database_step(database, row))
        return false;
    *task = (struct terms_task){
        .file = sqlite3_column_int64(row, 0),
        .size = sqlite3_column_int64(row, 1),
        .retired = sqlite3_column_int(row, 2),
        .path = string_copy(database_text(row, 3)),
        .language = string_copy(database_text(row, 4)),
        .is_prose = sqlite3_column_int(row, 5),
    };
    sqlite3_reset(row);
    task->pages = pages_load(database, task->file, 0, PAGE_LIMIT, PAGE_BOTH);
    if (task->is_prose)
        task->chunks = chunks_load(database, task->file, 0, PAGE_LIMIT, true);
    return true;
}

struct observer {
    struct terms_task *task;
    struct page_marker marker;
};

static void observe(void *context, const struct identifier *identifier) {
    struct observer *observer = context;
    if (!observer->task->is_prose)
        page_marker_advance(&observer->marker, identifier->start, identifier->position);
    word_counts_collect(&observer->task->words, identifier);
}

void terms_task_prepare(struct terms_task *task) {
    struct buffer text = {0};
    struct symbols symbols = {0};
    struct prose prose = {0};
    task->damaged = !pages_unpack(&task->pages, &text, &symbols) || !chunks_unpack(&task->chunks, &prose);
    struct observer observer = {.task = task};
    page_marker_init(&observer.marker, &text, task->language, &task->marks);
    tokens_make(&task->tokens, &(struct token_source){task->path,
                                                      task->language,
                                                      &text,
                                                      &symbols,
                                                      observe,
                                                      &observer,
                                                      {0},
                                                      task->is_prose ? &prose : NULL});
    page_marker_advance(&observer.marker, text.length, task->tokens.lengths[FIELD_CONTENTS]);
    pages_release(&task->pages);
    prose_release(&prose);
    symbols_release(&symbols);
    buffer_release(&text);
}

static void write_row(struct database *database, const struct terms_task *task) {
    struct buffer sql = {0};
    buffer_append_text(&sql, "INSERT INTO terms (terms, rowid, ");
    append_columns(&sql);
    buffer_append_text(&sql, ") VALUES (?, ?");
    for (int i = 0; i < COLUMN_COUNT; i++)
        buffer_append_text(&sql, ", ?");
    buffer_append_byte(&sql, ')');
    sqlite3_stmt *statement =
        database_query(database, sql.data, "ti", task->retired ? "delete" : NULL, task->file);
    for (int i = 0; statement && i < COLUMN_COUNT; i++)
        sqlite3_bind_text(statement, 3 + i, buffer_text(&task->tokens.streams[i]), -1, SQLITE_STATIC);
    database_number(database, statement);
    buffer_release(&sql);
}

void terms_task_apply(struct database *database, const struct terms_task *task, struct word_counts *words) {
    assert(database->in_write_transaction);
    if (task->damaged)
        database_damaged(database, "pages");
    write_row(database, task);
    word_counts_add(words, &task->words, task->retired ? -1 : 1);
    meta_add(database, META_UNMERGED_BYTES, task->size);
    meta_add(database, META_TERMS_BYTES, task->retired ? -task->size : task->size);
    if (task->retired) {
        meta_add(database, META_CHURN_BYTES, task->size + 1);
        database_run(database, "DELETE FROM retired WHERE id = ?", "i", task->file);
        pages_delete(database, task->file);
        chunks_delete(database, task->file);
        return;
    }
    const uint32_t *lengths = task->tokens.lengths;
    database_run(database,
                 "UPDATE files SET name_tokens = ?, definition_tokens = ?, content_tokens = iif(prose, "
                 "prose_length, ?), marks = ?, "
                 "revision = ? WHERE id = ?",
                 "iiibii", (int64_t)lengths[FIELD_NAME], (int64_t)lengths[FIELD_DEFINITIONS],
                 (int64_t)lengths[FIELD_CONTENTS], &task->marks, meta_add(database, META_REVISION, 1),
                 task->file);
}

void terms_task_release(struct terms_task *task) {
    free(task->path);
    free(task->language);
    pages_release(&task->pages);
    chunks_release(&task->chunks);
    tokens_release(&task->tokens);
    word_counts_release(&task->words);
    buffer_release(&task->marks);
}
