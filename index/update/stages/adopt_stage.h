/* The adopt stage: compares the files on disk, by content, with an index that was made of another tree. */
#pragma once

#include "index/update/stages/update.h"

/* Gives each file that is as stored its own stamp, so that a scan passes over it. Unlike a scan, this does
 * not count the file as changed, so uses need not be counted again. */
bool update_adopt(const struct update *update, struct error *error);
