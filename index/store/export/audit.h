/* Checks a generation that came from elsewhere, before anything relies on it. */
#pragma once

#include "index/store/db/database.h"

/* Its tables must be ours and sound, its paths must stay in the root, and each file's text must be that which
 * its hash stands for. Then its stamps are cleared, so that the next scan reads every file and compares
 * hashes. */
bool audit_generation(const char *generation, struct error *error);
