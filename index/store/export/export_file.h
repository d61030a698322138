/* The file of `index --export` and `--import`: a zip of one generation's database and segments, whose first
 * member's name says which format they are in. The file holds no absolute path, and none of the user's
 * queries. */
#pragma once

#include "index/store/db/database.h"

/* Writes the generation of `database` to `file`, atomically. The caller holds the write lock. `scratch` is an
 * empty folder. */
bool export_file_write(struct database *database, const char *scratch, const char *file, struct error *error);
/* Unpacks `file` into the empty folder `generation`, and audits the result. ERROR_INVALID says what is wrong
 * with the file. If the file has an older format, nothing is unpacked, and `*is_outdated` is set. */
bool export_file_read(const char *file, const char *generation, bool *is_outdated, struct error *error);
