/* One SQLite connection, for one thread at a time. Errors stick: after the first, every call does nothing and
 * finds no rows, until database_end() reports the error. A function that takes a struct database and no
 * struct error fails in that way. */
#pragma once

#include "index/base/arena.h"
#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/base/table.h"
#include "index/base/vector.h"

#include <sqlite3.h>
#include <stdatomic.h>

#define DATABASE_NAME "index.db"

/* The files of a database: itself, its write-ahead log, and the log's index. */
enum { DATABASE_FILE_COUNT = 3 };

struct database {
    sqlite3 *connection;
    char *folder, *path;
    struct table statements; /* prepared statements, by their SQL */
    struct arena texts;      /* the keys of `statements` */
    struct error error;
    const atomic_bool *cancel; /* see database_cancel_on() */
    /* Set from database_begin() to database_end(), even after SQLite has rolled back by itself. For
     * assertions. */
    bool in_transaction, in_write_transaction;
    int64_t verified_identity; /* of the file's stamp when segment_files_verify_new() last read it; or 0 */
    bool is_frozen; /* opened as immutable, since its folder is not writable; it never sees later changes */
    /* What page_link.c keeps for this connection, and the function that frees it; both may be NULL. */
    void *cached, (*drop_cached)(void *cached);
    /* Set by database_track(). */
    bool is_tracked;
    uint64_t inodes[DATABASE_FILE_COUNT];
    int changes_at_begin; /* sqlite3_total_changes() when the transaction began */
};

enum database_access { DATABASE_READ, DATABASE_WRITE, DATABASE_CREATE };

bool database_exists(const char *folder, const char *name);
/* Connects to any database, with SQLite's own defaults. Never returns NULL: a failure becomes the
 * connection's sticky error. */
struct database *database_connect(const char *folder, const char *name, bool create)
    __attribute__((returns_nonnull));
/* Opens the database of a generation of the index, with page checksums. Returns NULL on failure, with
 * ERROR_DAMAGED if the database is missing. */
struct database *database_open(const char *folder, enum database_access access, struct error *error);
void database_close(struct database *database);
/* For a generation's database that has its tables, outside a transaction: fails with ERROR_DAMAGED if it has
 * lost commits. From then on its commits are counted, and database_check_files() works. */
void database_track(struct database *database);
/* Fails with ERROR_DAMAGED if one of the database's files has been deleted or replaced. A connection does not
 * notice that by itself: it goes on with the files that it has open, which no new connection can see. */
void database_check_files(struct database *database);

/* Prepares `sql`, or resets its cached statement, and binds one argument for each letter of `types`:
 *   i  int64_t     t  text, or NULL     p  a path, stored as bytes     b  const struct buffer *
 * The arguments must outlive the stepping. The database owns the statement. Returns NULL after an error. */
sqlite3_stmt *database_query(struct database *database, const char *sql, const char *types, ...);
/* Moves to the next row. Returns false after the last row, or after an error. */
bool database_step(struct database *database, sqlite3_stmt *statement);
/* Returns the first column of the first row, or 0, and resets the statement. */
int64_t database_number(struct database *database, sqlite3_stmt *statement);
/* database_run() runs a statement, and database_ask() also returns its number. Their arguments are those of
 * database_query(). */
#define database_run(database, ...) ((void)database_number(database, database_query(database, __VA_ARGS__)))
#define database_ask(database, ...) database_number(database, database_query(database, __VA_ARGS__))
typedef VECTOR(int64_t) id_list;
/* Returns the first column of every row, for the caller to release. */
id_list database_ids(struct database *database, sqlite3_stmt *rows);
/* Runs several statements that have no arguments. */
void database_script(struct database *database, const char *sql);

/* A column of the current row as text, never NULL; or as bytes, which must not be released. Both are valid
 * until the next step. */
const char *database_text(sqlite3_stmt *statement, int column);
struct buffer database_blob(sqlite3_stmt *statement, int column);
/* A copy of a column's bytes, for the caller to release. */
struct buffer database_copy(sqlite3_stmt *statement, int column);

bool database_failed(const struct database *database);
/* Fails with ERROR_DAMAGED, saying that `what`, which was read from the database, is not as we wrote it. An
 * earlier error is kept. */
void database_damaged(struct database *database, const char *what);

/* Until database_end(), raising the flag fails the statement under way, or the next step, with
 * ERROR_CANCELLED. */
void database_cancel_on(struct database *database, const atomic_bool *flag);
/* Outside a transaction: empties the write-ahead log, unless that means waiting more than `milliseconds` for
 * a reader. */
void database_checkpoint(struct database *database, int milliseconds);
/* The size of the write-ahead log in bytes. */
int64_t database_log_size(const struct database *database);
/* Inside a transaction: copies a generation's database, as the transaction sees it, to `folder`, which has no
 * database yet. */
void database_copy_to(struct database *database, const char *folder);

/* Begins a transaction; transactions do not nest. With DATABASE_READ, it sees one snapshot until it ends. */
void database_begin(struct database *database, enum database_access access);
/* Resets every statement and commits. After an error it rolls back instead, moves the error to `error` and
 * returns false. Call it outside a transaction too, to collect the error. */
bool database_end(struct database *database, struct error *error);
