#include "index/saved/tables/query_log.h"

#include "index/base/os/path.h"
#include "index/base/os/thread.h"
#include "index/store/db/database.h"

#include <unistd.h>

#define LOG_NAME "queries.db"

void query_log_delete(const char *index_dir) {
    char *path = path_join(index_dir, LOG_NAME);
    unlink(path);
    free(path);
}

static void close_log(const char *index_dir, struct database *log) {
    struct error error;
    bool damaged = !database_end(log, &error) && error.code == ERROR_DAMAGED;
    database_close(log);
    if (damaged)
        query_log_delete(index_dir);
}

static struct database *open_log(const char *index_dir, bool create) {
    struct database *log = database_connect(index_dir, LOG_NAME, create);
    /* A query never waits long for its entry. */
    database_script(
        log, "PRAGMA busy_timeout = 20; PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF;"
             "CREATE TABLE IF NOT EXISTS log (id INTEGER PRIMARY KEY, key TEXT, text TEXT, time INTEGER)");
    return log;
}

bool query_log_add(const char *index_dir, const char *key, const char *text, int64_t capacity,
                   struct recurrence recurrence) {
    struct database *log = open_log(index_dir, true);
    database_begin(log, DATABASE_WRITE);
    database_run(log, "INSERT INTO log (key, text, time) VALUES (?, ?, ?)", "tti", key, text, clock_wall());
    database_run(log, "DELETE FROM log WHERE id <= last_insert_rowid() - ?", "i", capacity);
    bool recurs = database_ask(log, "SELECT count(*) FROM log WHERE key = ? AND time >= ?", "ti", key,
                               recurrence.since) >= recurrence.times;
    close_log(index_dir, log);
    return recurs;
}

void query_log_recurring(const char *index_dir, struct recurrence recurrence, int64_t limit,
                         string_list *texts) {
    if (!database_exists(index_dir, LOG_NAME))
        return;
    struct database *log = open_log(index_dir, false);
    database_script(log, "PRAGMA busy_timeout = 1000");
    sqlite3_stmt *rows = database_query(log,
                                        "SELECT text, max(id) FROM log WHERE time >= ? GROUP BY key HAVING "
                                        "count(*) >= ? ORDER BY 2 DESC LIMIT ?",
                                        "iii", recurrence.since, recurrence.times, limit);
    while (database_step(log, rows))
        string_list_add(texts, database_text(rows, 0));
    close_log(index_dir, log);
}
