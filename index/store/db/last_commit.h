/* The file `last-commit` of a generation: the number of the latest transaction, kept outside the database.
 * SQLite takes a write-ahead log that is lost, cut short or damaged for one that ended earlier, and only this
 * number shows that commits are missing. */
#pragma once

#include <stdint.h>

/* Call it after the commit. A failure is ignored, as a number that is too low raises no alarm. */
void last_commit_write(const char *generation, int64_t number);
/* Returns 0 if the file is missing or damaged. */
int64_t last_commit_read(const char *generation);
