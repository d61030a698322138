/* The stage that keeps the side files of a large index: the copy of its doc table, and its prefix table. */
#pragma once

#include "index/update/stages/update.h"

/* Writes the side files that are missing or too old to help; with `is_idle`, also those that soon will be.
 * The text stage must be done. */
bool update_side_files(const struct update *update, bool is_idle, struct error *error);
