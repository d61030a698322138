/* A bounded log of a workspace's costly queries, in a database beside its generations. It only steers what
 * is prepared, so a log that cannot be read or written is passed over, and a damaged one is started anew. */
#pragma once

#include "index/base/strings.h"

#include <stdint.h>

/* A query counts as recurring if it was logged at least `times` times from `since` on. */
struct recurrence {
    int64_t times;
    int64_t since; /* nanoseconds since the epoch */
};

/* Logs a query, and keeps only the newest `capacity` entries. `key` identifies the query, and `text` is how
 * it was typed. Returns whether the query now recurs. */
bool query_log_add(const char *index_dir, const char *key, const char *text, int64_t capacity,
                   struct recurrence recurrence);
/* Adds the texts of the `limit` recurring queries that were used last. */
void query_log_recurring(const char *index_dir, struct recurrence recurrence, int64_t limit,
                         string_list *texts);
void query_log_delete(const char *index_dir);
