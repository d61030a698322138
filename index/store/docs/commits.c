#include "index/store/docs/commits.h"

#include "index/analyze/tokens.h"
#include "index/base/strings.h"

#include <assert.h>

bool commits_have(struct database *database, const char *key) {
    return database_ask(database, "SELECT 1 FROM commits WHERE key = ?", "t", key);
}

void commits_add(struct database *database, const struct commit *commit, const struct buffer *paths) {
    assert(database->in_write_transaction);
    char *author = tokens_fold_words(commit->author), *message = tokens_fold_words(commit->message);
    database_run(database, "INSERT OR REPLACE INTO commits VALUES (?, ?, ?, ?, ?, ?, ?)", "tittttb",
                 commit->key, commit->time, author, message, commit->author, commit->message, paths);
    free(author);
    free(message);
}

void commits_keep_only(struct database *database, const struct table *keys) {
    assert(database->in_write_transaction);
    string_list gone = {0};
    for (sqlite3_stmt *rows = database_query(database, "SELECT key FROM commits", "");
         database_step(database, rows);)
        if (!table_get(keys, database_text(rows, 0), strlen(database_text(rows, 0))))
            string_list_add(&gone, database_text(rows, 0));
    for (size_t i = 0; i < gone.count; i++)
        database_run(database, "DELETE FROM commits WHERE key = ?", "t", gone.items[i]);
    string_list_release(&gone);
}

sqlite3_stmt *commits_with(struct database *database, bool by_author, const char *words) {
    return database_query(database,
                          "SELECT key, author, message, time, paths FROM commits WHERE instr(iif(?, "
                          "author_words, message_words), ?) ORDER BY time DESC, key",
                          "it", (int64_t)by_author, words);
}

bool commits_next(struct database *database, sqlite3_stmt *rows, struct commit *commit,
                  struct buffer *paths) {
    if (!database_step(database, rows))
        return false;
    *commit = (struct commit){database_text(rows, 0), database_text(rows, 1), database_text(rows, 2),
                              sqlite3_column_int64(rows, 3)};
    *paths = database_blob(rows, 4);
    while (paths->length && paths->data[paths->length - 1])
        paths->length--;
    return true;
}
