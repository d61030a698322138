/* Finds files by what a person types for them; file_match.h has the forms. docs/find.md describes the order.
 */
#pragma once

#include "index/query/files/file_hits.h"

/* The best `limit` files, which must not be 0. An empty text matches every file. The caller releases the
 * list. */
file_hit_list file_search(struct file_scope *scope, const char *text, size_t limit);
