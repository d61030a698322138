/* Checks the frames of a write-ahead log whenever they are read. SQLite gives each frame a checksum, but
 * looks at it only when it recovers a log. The log's format stays SQLite's own. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>

/* The bytes that the VFS must add to SQLite's own sqlite3_file, for log_frames_attach(). */
int log_frames_state_size(void);
/* Makes reads of a newly opened log fail with SQLITE_IOERR_DATA where a frame is damaged or missing.
 * `plain_size` is the szOsFile of the VFS that opened it. */
void log_frames_attach(sqlite3_file *log, int plain_size);
/* Whether every frame that has yet to be checkpointed is intact. Nothing may be writing to the database. */
bool log_frames_verify(sqlite3 *connection);
