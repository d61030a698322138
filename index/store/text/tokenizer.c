#include "index/store/text/tokenizer.h"

#include "index/analyze/tokens.h"

static int create_tokenizer(void *context, const char **arguments, int count, Fts5Tokenizer **tokenizer) {
    (void)arguments, (void)count;
    /* The tokenizer has no state, but FTS5 wants a pointer. */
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
