/* The SQL schema of one generation of the index, and opening a database with it. */
#pragma once

#include "index/store/db/database.h"

/* Opens a generation's database with our FTS5 tokenizer; DATABASE_CREATE also makes the tables. Returns NULL
 * on failure, with ERROR_DAMAGED for a database of another format. */
struct database *schema_open(const char *generation, enum database_access access, struct error *error);
