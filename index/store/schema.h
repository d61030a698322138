/* The tables of one generation of the index. */
#pragma once

#include "index/store/db/database.h"

/* Opens a generation's database with our FTS5 extensions; DATABASE_CREATE also makes the tables. A
 * database of another format is ERROR_DAMAGED. */
struct database *schema_open(const char *generation, enum database_access access, struct error *error);
