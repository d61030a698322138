/* Reads the history of the git repositories that libgit2 cannot: those with reftables or SHA-256. */
#pragma once

#include "index/source/history/systems.h"

/* `shared`, and `own` below, are from git_folders(). */
bool git_needs_program(const struct checkout *checkout, const char *shared);
/* As struct history_system's `read`. */
bool git_program_read(const struct checkout *checkout, const char *own, const char *shared,
                      struct error *error);
