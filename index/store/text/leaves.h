/* Writes a segment of the term index in FTS5's format, which postings.c describes. Inserting rows through
 * FTS5 would leave all inverting to the one thread that holds the connection. FTS5 still merges the segments.
 * Its totals for bm25(), in row 1 of `terms_data`, are not kept. */
#pragma once

#include "index/store/db/database.h"

/* A segment in memory. A zeroed one is empty, and any thread may fill it. The fields are private. */
struct leaves {
    struct buffer bytes; /* the finished leaves, and then the open one */
    VECTOR(size_t) ends; /* of each finished leaf in `bytes` */
    struct buffer keys; /* for each row of `terms_idx`: varints of the leaf and the key's size, and the key */
    struct buffer footer, term;
    size_t start, term_start; /* of the open leaf in `bytes`; of its last term within it, or 0 */
    int64_t file;             /* the last of this term on this leaf; or 0 */
};

/* Begins the postings of a token. Tokens come in ascending order, and each gets at least one file. */
void leaves_add_term(struct leaves *leaves, const char *token, size_t length);
/* Adds a file's position list to the term, in ascending order of files. With `size` 0, marks the file's
 * posting in older segments as deleted. */
void leaves_add_file(struct leaves *leaves, int64_t file, const uint8_t *positions, size_t size);
/* Ends the last leaf. Nothing can be added afterwards. */
void leaves_finish(struct leaves *leaves);
/* Stores finished leaves as the newest segment, unless there are none. Needs a write transaction. */
void leaves_store(struct database *database, const struct leaves *leaves);
void leaves_release(struct leaves *leaves);
