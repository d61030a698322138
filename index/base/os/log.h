/* The debug log: one line for each request, indexing round and skipped file. It is off until a file or a
 * listener is set. A line may hold paths and queries, but never the contents of a file. Any thread may log.
 */
#pragma once

#include "index/base/error.h"

/* Appends every later line to the file at `path`, after the time and the process id. "-" is stderr. */
bool log_open(const char *path, struct error *error);

/* Passes every later line to `listener` too, on the thread that logs it; NULL ends that. Once this returns,
 * the previous listener is not called again. A listener must not log. */
void log_listen(void (*listener)(void *context, const char *line), void *context);

/* Whether anything reads the log, for callers whose arguments are costly to make. */
bool log_is_enabled(void);

/* Logs one line. Control characters in it are escaped, and a very long one is cut. */
void log_debug(const char *format, ...) __attribute__((format(printf, 1, 2)));
