/* Validates an imported generation, which is untrusted, before anything relies on it. */
#pragma once

#include "index/store/db/database.h"

/* Checks that the generation's tables are ours and sound, that its paths stay in the root, and that each
 * file's text matches its hash; ERROR_INVALID if not. Then clears the stamps, so that the next scan reads
 * every file and compares hashes. */
bool audit_generation(const char *generation, struct error *error);
