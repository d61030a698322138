/* Page checksums for SQLite, which otherwise trusts what it reads. This VFS ends each page of a database with
 * a checksum of the page and its number, and fails a read whose checksum is wrong with SQLITE_IOERR_DATA. It
 * does the same for the write-ahead log, through log_frames.h. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>

enum { CHECKED_PAGE_SIZE = 32768 };

/* Registers the VFS if need be, and returns its name, for sqlite3_open_v2(). Any thread may call this. */
const char *checksums_file_system(void);
/* Reserves the room for the checksum in each page. Call it before anything is written to a new database. */
void checksums_reserve(sqlite3 *connection);
/* Returns whether the checksum of every page is right, in the file and in its log. A file of more than
 * `max_bytes` passes unread. Nothing may be writing to the file. */
bool checksums_verify(sqlite3 *connection, sqlite3_int64 max_bytes);
