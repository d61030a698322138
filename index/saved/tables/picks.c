#include "index/saved/tables/picks.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/store/db/database.h"

#include <errno.h>
#include <math.h>
#include <unistd.h>

#define PICKS_NAME "picks.db"

enum {
    /* Raise this with any change to the table, and migrate from each earlier one in picks_add(). */
    PICKS_FORMAT = 1,
    MAX_PICKS = 500,
    HALF_LIFE_SECONDS = 14 * 24 * 3600,
};

/* A row has no weight, but the time at which its weight is 1, in seconds since the epoch. That does not
 * change as the weight decays, and orders the rows as their weights do. */
static const char table[] =
    "CREATE TABLE picks (path BLOB, name TEXT, unit_time INTEGER, PRIMARY KEY (path, name)) WITHOUT ROWID;"
    "PRAGMA user_version = 1";

static double weight_at(int64_t unit_time, int64_t now) {
    /* The cap keeps the weight finite if the clock has been set back by years. */
    return exp2(fmin(((double)unit_time - (double)now / 1e9) / HALF_LIFE_SECONDS, 10));
}

static void add_row(struct database *database, const char *path, const char *name, int64_t now) {
    int64_t known =
        database_ask(database, "SELECT unit_time FROM picks WHERE path = ? AND name = ?", "pt", path, name);
    double weight = 1 + (known ? weight_at(known, now) : 0);
    database_run(database, "INSERT OR REPLACE INTO picks VALUES (?, ?, ?)", "pti", path, name,
                 now / 1000000000 + (int64_t)(log2(weight) * HALF_LIFE_SECONDS));
    database_run(database,
                 "DELETE FROM picks WHERE (path, name) IN (SELECT path, name FROM picks ORDER BY unit_time "
                 "DESC LIMIT -1 OFFSET ?)",
                 "i", (int64_t)MAX_PICKS);
}

bool picks_add(const char *folder, const char *path, const char *name, int64_t now, struct error *error) {
    if (!folder)
        return error_set(error, ERROR_FAILED, "there is no place for picks: set HOME or XDG_DATA_HOME");
    if (!folder_create(folder, error))
        return false;
    struct database *database = database_connect(folder, PICKS_NAME, true);
    database_script(database, "PRAGMA secure_delete = ON");
    database_begin(database, DATABASE_WRITE);
    int64_t format = database_ask(database, "PRAGMA user_version", "");
    if (!format)
        database_script(database, table);
    if (format > PICKS_FORMAT)
        error_format(&database->error, ERROR_FAILED, "the picks in %s were written by a newer tagseek",
                     folder);
    add_row(database, path, name, now);
    bool done = database_end(database, error);
    database_close(database);
    /* Rebuilding the index would not mend this database. */
    if (!done && error->code == ERROR_DAMAGED)
        error_format(error, ERROR_FAILED, "the picks in %s are damaged: `tagseek picks clear` deletes them",
                     folder);
    return done;
}

pick_list picks_read(const char *folder, int64_t now, struct arena *arena) {
    pick_list picks = {0};
    if (!folder || !database_exists(folder, PICKS_NAME))
        return picks;
    struct database *database = database_connect(folder, PICKS_NAME, false);
    /* A keystroke never waits long for another process that is adding a pick. */
    database_script(database, "PRAGMA busy_timeout = 100");
    database_begin(database, DATABASE_READ);
    if (database_ask(database, "PRAGMA user_version", "") == PICKS_FORMAT)
        for (sqlite3_stmt *rows = database_query(
                 database, "SELECT path, name, unit_time FROM picks ORDER BY unit_time DESC", "");
             database_step(database, rows);)
            vector_push(&picks, (struct pick){arena_copy_text(arena, database_text(rows, 0)),
                                              arena_copy_text(arena, database_text(rows, 1)),
                                              weight_at(sqlite3_column_int64(rows, 2), now)});
    database_end(database, &(struct error){0});
    database_close(database);
    return picks;
}

bool picks_clear(const char *folder, struct error *error) {
    char *path = folder ? path_join(folder, PICKS_NAME) : NULL;
    bool done = !path || unlink(path) == 0 || errno == ENOENT || error_set_system(error, "delete", path);
    free(path);
    return done;
}
