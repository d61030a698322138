/* The SQL schema of one generation of the index, and opening a database with it. */
#pragma once

#include "index/store/db/database.h"

/* Opens a generation's database with our FTS5 tokenizer; DATABASE_CREATE also makes the tables. Returns NULL
 * on failure, with ERROR_DAMAGED for a database of another format. */
struct database *schema_open(const char *generation, enum database_access access, struct error *error);

/* Opens for writing a database of any format from OLDEST_INDEX_FORMAT on, and adds the tables that it lacks.
 * It must be upgraded before anything else is read. */
struct database *schema_open_any(const char *generation, struct error *error);
/* Brings the contents up to INDEX_FORMAT. If that is interrupted, it can be run again. */
void schema_upgrade(struct database *database);
