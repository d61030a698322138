/* A copy of a large doc table, in a file beside the database. Reading the table from SQL would be most of the
 * time of a process's first search. The copy may be missing, damaged or old, which costs only time. */
#pragma once

#include "index/store/docs/doc_table.h"

/* Replaces the copy in `generation`. */
bool doc_table_file_write(const char *generation, const struct doc_table *doc_table, struct error *error);
/* The revision of the copy in `generation`; 0 if there is none that is intact. */
int64_t doc_table_file_revision(const char *generation);
/* Returns the copy, with a reference for the caller to drop; NULL if there is none that is intact. */
struct doc_table *doc_table_file_read(const char *generation);
