#include "index/store/text/terms.h"

#include "index/base/os/thread.h"
#include "index/base/strings.h"
#include "index/store/db/meta.h"
#include "index/store/text/inverter.h"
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

bool terms_batch_load(struct database *database, int64_t *after, struct terms_batch *batch) {
    enum { MAX_FILES = 16384 };
    *batch = (struct terms_batch){0};
    sqlite3_stmt *rows = database_query(
        database,
        "SELECT id, size, 1, path, language, prose FROM retired WHERE id > ?1 UNION ALL "
        "SELECT id, size, 0, path, language, prose FROM files INDEXED BY files_without_terms WHERE "
        "is_text AND content_tokens IS NULL AND id > ?1 "
        "ORDER BY id",
        "i", *after);
    while (batch->files.count < MAX_FILES && database_step(database, rows) &&
           (!batch->bytes || batch->bytes + sqlite3_column_int64(rows, 1) <= TERMS_BATCH_BYTES)) {
        struct terms_file file = {.id = *after = sqlite3_column_int64(rows, 0),
                                  .size = sqlite3_column_int64(rows, 1),
                                  .retired = sqlite3_column_int(rows, 2),
                                  .path = string_copy(database_text(rows, 3)),
                                  .language = string_copy(database_text(rows, 4)),
                                  .is_prose = sqlite3_column_int(rows, 5)};
        file.pages = pages_load(database, file.id, 0, PAGE_LIMIT, PAGE_BOTH);
        if (file.is_prose)
            file.chunks = chunks_load(database, file.id, 0, PAGE_LIMIT, true);
        batch->bytes += file.size;
        vector_push(&batch->files, file);
    }
    sqlite3_reset(rows);
    return batch->files.count;
}

static void mark_pages(void *marker, const struct identifier *identifier) {
    page_marker_advance(marker, identifier->start, identifier->position);
}

/* Returns false if the file's pages are damaged. */
static bool tokenize(struct terms_file *file, struct tokens *tokens) {
    struct buffer text = {0};
    struct symbols symbols = {0};
    struct prose prose = {0};
    bool done = pages_unpack(&file->pages, &text, &symbols) && chunks_unpack(&file->chunks, &prose);
    pages_release(&file->pages);
    chunks_release(&file->chunks);
    struct page_marker marker;
    page_marker_init(&marker, &text, file->language, &file->marks);
    tokens_make(tokens, &(struct token_source){file->path, file->language, &text, &symbols,
                                               file->is_prose ? NULL : mark_pages, &marker,
                                               .prose = file->is_prose ? &prose : NULL});
    page_marker_advance(&marker, text.length, tokens->lengths[FIELD_CONTENTS]);
    memcpy(file->lengths, tokens->lengths, sizeof file->lengths);
    prose_release(&prose);
    symbols_release(&symbols);
    buffer_release(&text);
    return done;
}

void terms_batch_invert(struct terms_batch *batch, const atomic_bool *cancel) {
    struct inverter *inverter = inverter_create(&batch->words);
    for (; batch->inverted < batch->files.count && !cancel_requested(cancel); batch->inverted++) {
        struct terms_file *file = &batch->files.items[batch->inverted];
        struct tokens tokens;
        batch->damaged |= !tokenize(file, &tokens);
        inverter_add(inverter, file->id, &tokens, file->retired);
        tokens_release(&tokens);
    }
    inverter_finish(inverter, &batch->leaves);
}

void terms_batch_store(struct database *database, const struct terms_batch *batch) {
    assert(database->in_write_transaction);
    if (batch->damaged)
        database_damaged(database, "pages");
    int64_t revision = meta_add(database, META_REVISION, 1), added = 0, deleted = 0, retired = 0;
    for (size_t i = 0; i < batch->inverted; i++) {
        const struct terms_file *file = &batch->files.items[i];
        *(file->retired ? &deleted : &added) += file->size;
        retired += file->retired;
        if (file->retired) {
            database_run(database, "DELETE FROM retired WHERE id = ?", "i", file->id);
            pages_delete(database, file->id);
            chunks_delete(database, file->id);
            continue;
        }
        database_run(database,
                     "UPDATE files SET name_tokens = ?, definition_tokens = ?, content_tokens = iif(prose, "
                     "prose_length, ?), marks = ?, revision = ? WHERE id = ?",
                     "iiibii", (int64_t)file->lengths[FIELD_NAME], (int64_t)file->lengths[FIELD_DEFINITIONS],
                     (int64_t)file->lengths[FIELD_CONTENTS], &file->marks, revision, file->id);
    }
    leaves_store(database, &batch->leaves);
    vocabulary_update(database, &batch->words);
    meta_add(database, META_UNMERGED_BYTES, added + deleted);
    meta_add(database, META_TERMS_BYTES, added - deleted);
    meta_add(database, META_CHURN_BYTES, deleted + retired);
}

void terms_batch_release(struct terms_batch *batch) {
    for (size_t i = 0; i < batch->files.count; i++) {
        struct terms_file *file = &batch->files.items[i];
        free(file->path);
        free(file->language);
        pages_release(&file->pages);
        chunks_release(&file->chunks);
        buffer_release(&file->marks);
    }
    vector_release(&batch->files);
    leaves_release(&batch->leaves);
    word_counts_release(&batch->words);
}
