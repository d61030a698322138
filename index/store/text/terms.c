#include "index/store/text/terms.h"

#include "index/base/strings.h"
#include "index/store/db/meta.h"
#include "index/store/text/postings.h"

enum { MERGE_PAGES = 256, CHURN_SHARE = 8, MAX_FULL_MERGES = 400 };

static int create_tokenizer(void *context, const char **arguments, int count, Fts5Tokenizer **tokenizer) {
    (void)arguments, (void)count;
    /* It has no state, but FTS5 wants a pointer. */
    *tokenizer = context;
    return SQLITE_OK;
}

static void delete_tokenizer(Fts5Tokenizer *tokenizer) {
    (void)tokenizer;
}

static int tokenize(Fts5Tokenizer *tokenizer, void *context, int flags, const char *stream, int size,
                    int (*add)(void *, int, const char *, int, int, int)) {
    (void)tokenizer, (void)flags;
    const char *token, *end = stream ? stream + size : NULL;
    size_t length;
    int status = SQLITE_OK;
    for (bool colocated; status == SQLITE_OK && tokens_next(&stream, end, &token, &length, &colocated);)
        status = add(context, colocated ? FTS5_TOKEN_COLOCATED : 0, token, (int)length, 0, 0);
    return status;
}

void terms_register(struct database *database) {
    fts5_api *api = NULL;
    sqlite3_stmt *statement = NULL;
    if (sqlite3_prepare_v2(database->connection, "SELECT fts5(?)", -1, &statement, NULL) == SQLITE_OK) {
        sqlite3_bind_pointer(statement, 1, &api, "fts5_api_ptr", NULL);
        sqlite3_step(statement);
    }
    sqlite3_finalize(statement);
    fts5_tokenizer tokenizer = {create_tokenizer, delete_tokenizer, tokenize};

    if (!api || api->xCreateTokenizer(api, "tagseek", database, &tokenizer, NULL) != SQLITE_OK)
        error_format(&database->error, ERROR_FAILED, "this SQLite (%s) was built without FTS5",
                     sqlite3_libversion());
}

/* "contents, name, kind_other, kind_class, …" */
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

/* Notes where each page after the first begins, as the tokenizer passes it. */
struct marker {
    const struct buffer *text;
    struct terms_task *task;
    struct lexer lexer;
    struct page_mark mark;
    size_t next_page;
};

static void mark_pages(struct marker *marker, size_t offset, uint32_t position) {
    const char *text = marker->text->data;
    struct page_mark *mark = &marker->mark;
    for (; marker->next_page <= offset && marker->next_page < marker->text->length;
         marker->next_page = pages_cut(marker->text, marker->next_page)) {
        const char *at = text + mark->offset, *end = text + marker->next_page;
        for (const char *line_end; (line_end = memchr(at, '\n', (size_t)(end - at))); at = line_end + 1) {
            mark->line++;
            memset(mark->columns, 0, sizeof mark->columns);
        }
        utf8_count(at, (size_t)(end - at), mark->columns);
        mark->offset = (uint32_t)marker->next_page;
        mark->position = position;
        mark->carry = lexer_carry_at(&marker->lexer, marker->next_page);
        buffer_append(&marker->task->marks, mark, sizeof *mark);
    }
}

static void observe(void *context, const struct identifier *identifier) {
    struct marker *marker = context;
    if (!marker->task->is_prose)
        mark_pages(marker, identifier->start, identifier->position);
    word_counts_note(&marker->task->words, identifier);
}

void terms_task_prepare(struct terms_task *task) {
    struct buffer text = {0};
    struct symbols symbols = {0};
    struct prose prose = {0};
    task->damaged = !pages_unpack(&task->pages, &text, &symbols) || !chunks_unpack(&task->chunks, &prose);
    struct marker marker = {.text = &text, .task = task, .next_page = pages_cut(&text, 0)};
    lexer_init(&marker.lexer, syntax_of(task->language), buffer_text(&text), text.length);
    tokens_make(&task->tokens, &(struct token_source){task->path,
                                                      task->language,
                                                      &text,
                                                      &symbols,
                                                      observe,
                                                      &marker,
                                                      {0},
                                                      task->is_prose ? &prose : NULL});
    mark_pages(&marker, text.length, task->tokens.lengths[FIELD_CONTENTS]);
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

/* A negative count starts a merge of all segments; a positive one goes on with what is under way, or
 * merges a level that has grown. By FTS5's manual, it did something if it made two changes or more. */
static bool merge_pages(struct database *database, int64_t count) {
    int before = sqlite3_total_changes(database->connection);
    database_run(database, "INSERT INTO terms (terms, rank) VALUES ('merge', ?)", "i", count);
    return sqlite3_total_changes(database->connection) - before >= 2;
}

bool terms_merge(struct database *database, bool thorough) {
    int64_t churn = meta_get(database, META_CHURN_BYTES);
    if (merge_pages(database, MERGE_PAGES))
        return true;
    meta_set(database, META_UNMERGED_BYTES, 0);
    if (!thorough && churn * CHURN_SHARE <= meta_get(database, META_TERMS_BYTES))
        return false;
    meta_set(database, META_CHURN_BYTES, 0);
    bool merged = merge_pages(database, -MERGE_PAGES);
    meta_add(database, META_FULL_MERGES, merged);
    return merged;
}

bool terms_are_worn(struct database *database) {
    return meta_get(database, META_FULL_MERGES) >= MAX_FULL_MERGES;
}

page_marks terms_load_marks(struct database *database, int64_t file) {
    page_marks marks = {0};
    vector_push(&marks, (struct page_mark){0});
    sqlite3_stmt *row = database_query(database, "SELECT marks FROM files WHERE id = ?", "i", file);
    struct buffer stored = database_step(database, row) ? database_blob(row, 0) : (struct buffer){0};
    for (size_t at = 0; at + sizeof(struct page_mark) <= stored.length; at += sizeof(struct page_mark)) {
        struct page_mark mark;
        memcpy(&mark, stored.data + at, sizeof mark);
        vector_push(&marks, mark);
    }
    sqlite3_reset(row);
    return marks;
}
