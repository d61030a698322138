#include "index/saved/tables/query_log.h"

#include "index/base/os/path.h"
#include "index/base/os/thread.h"
#include "index/store/db/database.h"

#include <unistd.h>

#define LOG_NAME "queries.db"

void query_log_delete(const char *home) {
    char *path = path_join(home, LOG_NAME);
    unlink(path);
    free(path);
}

static void close_log(const char *home, struct database *log) {
    struct error error;
    bool damaged = !database_end(log, &error) && error.code == ERROR_DAMAGED;
    database_close(log);
    if (damaged)
        query_log_delete(home);
}

static struct database *open_log(const char *home, bool create) {
    struct database *log = database_connect(home, LOG_NAME, create);
    /* A query never waits long for its entry. */
    database_script(
        log, "PRAGMA busy_timeout = 20; PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF;"
             "CREATE TABLE IF NOT EXISTS log (id INTEGER PRIMARY KEY, key TEXT, text TEXT, time INTEGER)");
    return log;
}

bool query_log_add(const char *home, const char *key, const char *text, int64_t capacity,
                   struct recurrence recurrence) {
    struct database *log = open_log(home, true);
    database_begin(log, DATABASE_WRITE);
    database_run(log, "INSERT INTO log (key, text, time) VALUES (?, ?, ?)", "tti", key, text, clock_wall());
    database_run(log, "DELETE FROM log WHERE id <= last_insert_rowid() - ?", "i", capacity);
    bool recurs = database_ask(log, "SELECT count(*) FROM log WHERE key = ? AND time >= ?", "ti", key,
                               recurrence.since) >= recurrence.times;
    close_log(home, log);
    return recurs;
}

void query_log_recurring(const char *home, struct recurrence recurrence, int64_t limit, string_list *texts) {
    if (!database_exists(home, LOG_NAME))
        return;
    struct database *log = open_log(home, false);
    database_script(log, "PRAGMA busy_timeout = 1000");
    sqlite3_stmt *rows = database_query(log,
                                        "SELECT text, max(id) FROM log WHERE time >= ? GROUP BY key HAVING "
                                        "count(*) >= ? ORDER BY 2 DESC LIMIT ?",
                                        "iii", recurrence.since, recurrence.times, limit);
    while (database_step(log, rows))
        string_list_add(texts, database_text(rows, 0));
    close_log(home, log);
}
