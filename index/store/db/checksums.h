/* SQLite trusts what it reads. This file system for it ends each page of a database with a checksum of the
 * page and its number, and fails a read that does not agree with SQLITE_IOERR_DATA. The write-ahead log has
 * checksums of its own. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>

enum { CHECKED_PAGE_SIZE = 32768 };

/* Its name, for sqlite3_open_v2(). */
const char *checksums_file_system(void);
/* Call before anything is written to a new database. */
void checksums_reserve(sqlite3 *connection);
/* Reads the whole file, unless it has more than `max_bytes`. Nothing may be writing to it. */
bool checksums_verify(sqlite3 *connection, sqlite3_int64 max_bytes);
