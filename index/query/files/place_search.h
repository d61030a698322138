/* Resolves the places that pasted text names to files of the workspace. A path from another machine resolves
 * by its longest tail. */
#pragma once

#include "index/query/files/file_hits.h"

/* A place that resolves outranks whatever else its text may match. */
enum { PLACE_POINTS = 400 * POINT };

/* The best `limit` hits, which must not be 0. The caller releases the list. */
file_hit_list place_search(struct file_scope *scope, const char *text, size_t limit);
