/* One SQLite connection, for one thread at a time. Errors stick: after the first, every call does nothing
 * and finds no rows, until database_end() reports it. */
#pragma once

#include "index/base/arena.h"
#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/base/table.h"
#include "index/base/vector.h"

#include <sqlite3.h>
#include <stdatomic.h>

#define DATABASE_NAME "index.db"

struct database {
    sqlite3 *connection;
    char *folder, *path;
    struct table statements; /* prepared, by their text */
    struct arena texts;
    struct error error;
    /* Set from database_begin() to database_end(), even after SQLite has rolled back by itself. For
     * assertions. */
    bool in_transaction, in_write_transaction;
    bool is_frozen; /* its folder could not be written to, so it will not notice changes */
};

enum database_access { DATABASE_READ, DATABASE_WRITE, DATABASE_CREATE };

bool database_exists(const char *folder, const char *name);
/* Any database, with SQLite's own defaults. Never NULL: a failure sticks to it. */
struct database *database_connect(const char *folder, const char *name, bool create)
    __attribute__((returns_nonnull));
/* That of a generation of the index. */
struct database *database_open(const char *folder, enum database_access access, struct error *error);
void database_close(struct database *database);

/* Readies `sql` and binds one argument for each letter of `types`:
 *   i  int64_t     t  text, or NULL     p  a path, stored as bytes     b  const struct buffer *
 * The arguments must outlive the stepping. */
sqlite3_stmt *database_query(struct database *database, const char *sql, const char *types, ...);
/* False after the last row. */
bool database_step(struct database *database, sqlite3_stmt *statement);
/* The first column of the first row, or 0; finishes the statement. */
int64_t database_number(struct database *database, sqlite3_stmt *statement);
#define database_run(database, ...) ((void)database_number(database, database_query(database, __VA_ARGS__)))
#define database_ask(database, ...) database_number(database, database_query(database, __VA_ARGS__))
typedef VECTOR(int64_t) id_list;
/* The first column of every row. */
id_list database_ids(struct database *database, sqlite3_stmt *rows);
/* Several statements with no arguments. */
void database_script(struct database *database, const char *sql);

/* Valid until the next step; never NULL. */
const char *database_text(sqlite3_stmt *statement, int column);
struct buffer database_blob(sqlite3_stmt *statement, int column);
/* The same, for the caller to release. */
struct buffer database_copy(sqlite3_stmt *statement, int column);

bool database_failed(const struct database *database);
/* Records that `what`, which was read from the database, is not as we wrote it. */
void database_damaged(struct database *database, const char *what);

/* Until database_end(), raising the flag fails the statement under way with ERROR_CANCELLED. */
void database_cancel_on(struct database *database, const atomic_bool *flag);
/* Empties the write-ahead log, unless that would mean waiting longer for a reader. */
void database_checkpoint(struct database *database, int milliseconds);
int64_t database_log_size(const struct database *database);
/* Writes a generation's database, as it is in this transaction, to an empty folder. */
void database_copy_to(struct database *database, const char *folder);

/* A read sees one snapshot until it ends. */
void database_begin(struct database *database, enum database_access access);
/* Commits, or rolls back after an error, which it reports and clears. Also for use outside a transaction. */
bool database_end(struct database *database, struct error *error);
