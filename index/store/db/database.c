#include "index/store/db/database.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/os/thread.h"
#include "index/base/strings.h"
#include "index/store/db/checksums.h"
#include "index/store/db/last_commit.h"
#include "index/store/db/meta.h"

#include <assert.h>
#include <errno.h>

enum { BUSY_MILLISECONDS = 5000, STEPS_PER_CANCEL_CHECK = 1000 };

/* Turns off SQLite's memory statistics, which cost a lock for each allocation. This has to run before any use
 * of SQLite. */
__attribute__((constructor)) static void configure_sqlite(void) {
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
}

bool database_failed(const struct database *database) {
    return database->error.code != ERROR_NONE;
}

static bool check(struct database *database, int status) {
    if (status == SQLITE_OK || database_failed(database))
        return !database_failed(database);
    /* Our statements are fixed, so a plain error means that the schema is not ours. */
    int primary = status & 0xff;
    bool damaged = primary == SQLITE_CORRUPT || primary == SQLITE_NOTADB || primary == SQLITE_ERROR ||
                   primary == SQLITE_CONSTRAINT;
    int number = primary == SQLITE_IOERR || primary == SQLITE_CANTOPEN
                     ? sqlite3_system_errno(database->connection)
                     : 0;
    if (primary == SQLITE_IOERR && sqlite3_extended_errcode(database->connection) == SQLITE_IOERR_DATA)
        database_damaged(database, "pages");
    if (database_failed(database))
        return false;
    error_format(&database->error,
                 primary == SQLITE_INTERRUPT ? ERROR_CANCELLED
                 : damaged                   ? ERROR_DAMAGED
                                             : ERROR_FAILED,
                 "%s: %s", database->path, number ? strerror(number) : sqlite3_errmsg(database->connection));
    database->error.is_out_of_space = primary == SQLITE_FULL || number == ENOSPC || number == EDQUOT;
    return false;
}

void database_damaged(struct database *database, const char *what) {
    if (!database_failed(database))
        error_format(&database->error, ERROR_DAMAGED, "the index in %s has damaged %s", database->folder,
                     what);
}

bool database_exists(const char *folder, const char *name) {
    char *path = path_join(folder, name);
    struct stat status;
    bool exists = stat(path, &status) == 0 && status.st_size > 0;
    free(path);
    return exists;
}

/* `parameters` is the query string of an SQLite URI. */
static struct database *connect_with(const char *folder, const char *name, bool create,
                                     const char *parameters) {
    struct database *database = memory_allocate(1, sizeof *database);
    database->folder = string_copy(folder);
    database->path = path_join(folder, name);
    /* The file is made here, so that it and its journal are private whatever the umask. It is made without
     * being opened, since closing any descriptor of a file drops all of this process's locks on it. */
    if (create && mknod(database->path, S_IFREG | 0600, 0) != 0 && errno != EEXIST && errno != EPERM &&
        errno != ENOSYS)
        error_format_system(&database->error, "create", database->path);
    struct buffer uri = {0};
    buffer_append_text(&uri, "file://");
    for (const char *at = database->path; *at; at++)
        buffer_format(&uri, strchr("%?#", *at) ? "%%%02X" : "%c", *at);
    buffer_format(&uri, "?%s", parameters);
    int flags =
        SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_URI | (create ? SQLITE_OPEN_CREATE : 0);
    if (!database_failed(database) &&
        check(database, sqlite3_open_v2(uri.data, &database->connection, flags, NULL)))
        sqlite3_busy_timeout(database->connection, BUSY_MILLISECONDS);
    buffer_release(&uri);
    return database;
}

struct database *database_connect(const char *folder, const char *name, bool create) {
    return connect_with(folder, name, create, "");
}

static struct database *connect_checked(const char *folder, bool create, bool is_frozen) {
    char *parameters = string_format("vfs=%s&immutable=%d", checksums_file_system(), is_frozen);
    struct database *database = connect_with(folder, DATABASE_NAME, create, parameters);
    database->is_frozen = is_frozen;
    free(parameters);
    return database;
}

/* Even a reader makes files beside the database. Where that fails, the database is opened as immutable, which
 * needs none. */
static struct database *connect_for_reading(const char *folder) {
    struct database *database = connect_checked(folder, false, false);
    database_script(database, "PRAGMA user_version");
    if (database->error.code != ERROR_FAILED || sqlite3_errcode(database->connection) == SQLITE_BUSY ||
        database_exists(folder, DATABASE_NAME "-wal"))
        return database;
    database_close(database);
    return connect_checked(folder, false, true);
}

struct database *database_open(const char *folder, enum database_access access, struct error *error) {
    if (access != DATABASE_CREATE && !database_exists(folder, DATABASE_NAME)) {
        error_format(error, ERROR_DAMAGED, "the index in %s has lost its database", folder);
        return NULL;
    }
    struct database *database = access == DATABASE_READ
                                    ? connect_for_reading(folder)
                                    : connect_checked(folder, access == DATABASE_CREATE, false);
    if (access == DATABASE_CREATE && !database_failed(database)) {
        char *size = string_format("PRAGMA page_size = %d", CHECKED_PAGE_SIZE);
        database_script(database, size);
        checksums_reserve(database->connection);
        database_script(database, "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL");
        free(size);
    }
    /* Debian's SQLite zeroes freed pages unless told not to. */
    database_script(
        database, access == DATABASE_READ
                      ? "PRAGMA query_only = ON; PRAGMA temp_store = MEMORY"
                      : "PRAGMA synchronous = NORMAL; PRAGMA secure_delete = OFF; PRAGMA temp_store = MEMORY;"
                        "PRAGMA journal_size_limit = 8388608; PRAGMA wal_autocheckpoint = 250; PRAGMA "
                        "cache_size = -16384");
    if (database_end(database, error))
        return database;
    database_close(database);
    return NULL;
}

void database_close(struct database *database) {
    if (!database)
        return;
    size_t position = 0;
    for (sqlite3_stmt *statement; (statement = table_next(&database->statements, &position));)
        sqlite3_finalize(statement);
    table_release(&database->statements);
    if (database->cached)
        database->drop_cached(database->cached);
    arena_release(&database->texts);
    sqlite3_close(database->connection);
    free(database->folder);
    free(database->path);
    free(database);
}

static const struct {
    const char *suffix, *description;
} database_files[DATABASE_FILE_COUNT] = {
    {"", "database"}, {"-wal", "write-ahead log"}, {"-shm", "write-ahead log's index"}};

/* The inode of one of database_files; 0 if the file is missing. */
static uint64_t inode_of(const struct database *database, size_t file) {
    char *path = string_format("%s%s", database->path, database_files[file].suffix);
    struct stat status;
    uint64_t inode = stat(path, &status) == 0 ? status.st_ino : 0;
    free(path);
    return inode;
}

static void fail_for_loss(struct database *database, const char *what) {
    if (!database_failed(database))
        error_format(&database->error, ERROR_DAMAGED, "the index in %s has lost its %s", database->folder,
                     what);
}

/* These two do not call meta.c, which is built on this file. */
static int64_t count_commits(struct database *database) {
    return database_ask(database, "SELECT value FROM facts WHERE id = ?", "i", (int64_t)META_COMMITS);
}

static int64_t count_this_commit(struct database *database) {
    int64_t count = count_commits(database) + 1;
    database_run(database, "REPLACE INTO facts VALUES (?, ?)", "ii", (int64_t)META_COMMITS, count);
    return count;
}

void database_track(struct database *database) {
    assert(!database->in_transaction);
    /* The record is read first, since another process may commit in between. */
    int64_t recorded = last_commit_read(database->folder);
    if (count_commits(database) < recorded)
        fail_for_loss(database, "latest changes");
    for (size_t i = 0; i < DATABASE_FILE_COUNT; i++)
        database->inodes[i] = inode_of(database, i);
    if (!database->inodes[0])
        fail_for_loss(database, database_files[0].description);
    database->is_tracked = true;
}

void database_check_files(struct database *database) {
    assert(database->is_tracked);
    for (size_t i = 0; i < DATABASE_FILE_COUNT && !database->is_frozen; i++)
        if (inode_of(database, i) != database->inodes[i])
            fail_for_loss(database, database_files[i].description);
}

static int bind(sqlite3_stmt *statement, int index, char type, va_list *arguments) {
    if (type == 'i')
        return sqlite3_bind_int64(statement, index, va_arg(*arguments, int64_t));
    if (type == 'b') {
        const struct buffer *bytes = va_arg(*arguments, const struct buffer *);
        return sqlite3_bind_blob64(statement, index, buffer_text(bytes), bytes->length, SQLITE_STATIC);
    }
    assert(type == 't' || type == 'p');
    const char *text = va_arg(*arguments, const char *);
    return type == 'p' ? sqlite3_bind_blob64(statement, index, text, strlen(text), SQLITE_STATIC)
                       : sqlite3_bind_text(statement, index, text, -1, SQLITE_STATIC);
}

sqlite3_stmt *database_query(struct database *database, const char *sql, const char *types, ...) {
    if (database_failed(database))
        return NULL;
    sqlite3_stmt *statement = table_get(&database->statements, sql, strlen(sql));
    if (!statement) {
        if (!check(database, sqlite3_prepare_v3(database->connection, sql, -1, SQLITE_PREPARE_PERSISTENT,
                                                &statement, NULL)))
            return NULL;
        table_put(&database->statements, arena_copy_text(&database->texts, sql), strlen(sql), statement);
    }
    sqlite3_reset(statement);
    va_list arguments;
    va_start(arguments, types);
    for (int i = 0; types[i]; i++)
        check(database, bind(statement, i + 1, types[i], &arguments));
    va_end(arguments);
    return statement;
}

bool database_step(struct database *database, sqlite3_stmt *statement) {
    if (database_failed(database))
        return false;
    if (cancel_requested(database->cancel))
        return error_set(&database->error, ERROR_CANCELLED, "cancelled");
    int status = sqlite3_step(statement);
    if (status != SQLITE_ROW && status != SQLITE_DONE)
        check(database, status);
    return status == SQLITE_ROW;
}

int64_t database_number(struct database *database, sqlite3_stmt *statement) {
    int64_t number = database_step(database, statement) ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_reset(statement);
    return number;
}

id_list database_ids(struct database *database, sqlite3_stmt *rows) {
    id_list ids = {0};
    while (database_step(database, rows))
        vector_push(&ids, sqlite3_column_int64(rows, 0));
    return ids;
}

void database_script(struct database *database, const char *sql) {
    if (!database_failed(database))
        check(database, sqlite3_exec(database->connection, sql, NULL, NULL, NULL));
}

const char *database_text(sqlite3_stmt *statement, int column) {
    const char *text = (const char *)sqlite3_column_text(statement, column);
    return text ? text : "";
}

struct buffer database_blob(sqlite3_stmt *statement, int column) {
    char *bytes = (char *)sqlite3_column_blob(statement, column);
    return (struct buffer){bytes, (size_t)sqlite3_column_bytes(statement, column), 0};
}

struct buffer database_copy(sqlite3_stmt *statement, int column) {
    struct buffer bytes = database_blob(statement, column), copy = {0};
    if (bytes.length)
        buffer_append(&copy, bytes.data, bytes.length);
    return copy;
}

static int is_cancelled(void *flag) {
    return cancel_requested(flag);
}

void database_cancel_on(struct database *database, const atomic_bool *flag) {
    database->cancel = flag;
    sqlite3_progress_handler(database->connection, STEPS_PER_CANCEL_CHECK, flag ? is_cancelled : NULL,
                             (void *)flag);
}

void database_checkpoint(struct database *database, int milliseconds) {
    assert(!database->in_transaction);
    sqlite3_busy_timeout(database->connection, milliseconds);
    sqlite3_wal_checkpoint_v2(database->connection, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    sqlite3_busy_timeout(database->connection, BUSY_MILLISECONDS);
}

int64_t database_log_size(const struct database *database) {
    char *path = string_format("%s-wal", database->path);
    int64_t size = folder_size(path);
    free(path);
    return size;
}

void database_copy_to(struct database *database, const char *folder) {
    assert(database->in_transaction);
    struct database *copy = connect_checked(folder, true, false);
    database_script(copy, "PRAGMA journal_mode = OFF");
    sqlite3_backup *backup =
        database_failed(copy) || database_failed(database)
            ? NULL
            : sqlite3_backup_init(copy->connection, "main", database->connection, "main");
    int status = backup ? sqlite3_backup_step(backup, -1) : SQLITE_ERROR;
    sqlite3_backup_finish(backup);
    if (!check(copy, status == SQLITE_DONE ? SQLITE_OK : status) && !database_failed(database))
        database->error = copy->error;
    database_close(copy);
}

void database_begin(struct database *database, enum database_access access) {
    assert(!database->in_transaction);
    database->in_transaction = true;
    database->in_write_transaction = access != DATABASE_READ;
    if (database->is_tracked)
        database->changes_at_begin = sqlite3_total_changes(database->connection);
    database_run(database, access == DATABASE_READ ? "BEGIN" : "BEGIN IMMEDIATE", "");
}

bool database_end(struct database *database, struct error *error) {
    bool has_changes = database->is_tracked && database->in_write_transaction &&
                       sqlite3_total_changes(database->connection) != database->changes_at_begin;
    int64_t commit = has_changes ? count_this_commit(database) : 0;
    database->in_transaction = database->in_write_transaction = false;
    size_t position = 0;
    for (sqlite3_stmt *statement; (statement = table_next(&database->statements, &position));)
        sqlite3_reset(statement);
    if (database->connection)
        database_cancel_on(database, NULL);
    if (database->connection && !sqlite3_get_autocommit(database->connection)) {
        database_run(database, "COMMIT", "");
        if (database_failed(database))
            sqlite3_exec(database->connection, "ROLLBACK", NULL, NULL, NULL);
        else if (commit)
            last_commit_write(database->folder, commit);
    }
    if (!database_failed(database))
        return true;
    *error = database->error;
    database->error.code = ERROR_NONE;
    return false;
}
