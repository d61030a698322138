/* A generation as one file, to be handed on: a zip of its database and segments, whose first
 * member says which format they are in. It has no absolute path, and none of the user's queries. */
#pragma once

#include "index/store/db/database.h"

/* The caller holds the write lock. `scratch` is an empty folder. */
bool export_file_write(struct database *database, const char *scratch, const char *file, struct error *error);
/* Unpacks into an empty folder, and checks all that it has. ERROR_INVALID names what is wrong with it. */
bool export_file_read(const char *file, const char *generation, struct error *error);
