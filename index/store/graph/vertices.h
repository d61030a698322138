/* The stored import graph: a vertex for each text file, with the edges that its imports resolved to.
 *
 * Each lookup that resolving an import makes has a key, and a vertex stores the keys that it looked up,
 * whether or not they found anything. A change that could alter a lookup's result marks just the vertices
 * with that key as stale. */
#pragma once

#include "index/store/db/database.h"

/* The key of the lookup "which files are found under this word?"; see struct finder. */
int64_t vertices_word_key(const char *word, size_t length);
/* The key of the lookup "what does this file export?". */
int64_t vertices_exports_key(const char *path);
/* Fills in the one or two word keys that a file is found under, and returns how many. */
size_t vertices_keys_of(const char *path, const char *language, int64_t keys[2]);

/* What the graph takes from a file's analysis. */
struct vertex_data {
    char *label;           /* or NULL */
    int64_t exports;       /* from exports_hash() */
    struct buffer imports; /* from imports_pack() */
};

/* Add or update, and remove, the vertex of a file, and mark the vertices that this affects as stale. Both
 * need a write transaction. */
void vertices_put(struct database *database, const char *path, const char *language,
                  const struct vertex_data *vertex_data);
void vertices_remove(struct database *database, const char *path);
/* Stores the result of resolving a vertex, which is then no longer stale. `edges` has the targets' ids in
 * order of path, and `lookup_keys` is ascending; neither has repeats. Needs a write transaction. */
void vertices_store_edges(struct database *database, int64_t id, const id_list *edges,
                          const id_list *lookup_keys);

struct vertex_row {
    int64_t id;
    const char *path, *language, *label;
    bool stale;
    struct buffer edges; /* varints of ids */
};

/* Each of these functions selects rows for vertices_next(). */
sqlite3_stmt *vertices_at(struct database *database, const char *path);
sqlite3_stmt *vertices_with_id(struct database *database, int64_t id);
sqlite3_stmt *vertices_with_word_key(struct database *database, int64_t word_key);
sqlite3_stmt *vertices_that_looked_up(struct database *database, int64_t key);
sqlite3_stmt *vertices_stale(struct database *database, int64_t limit);
sqlite3_stmt *vertices_all(struct database *database);
/* Reads the next row; false after the last. The row's strings and edges are valid until the next call. */
bool vertices_next(struct database *database, sqlite3_stmt *rows, struct vertex_row *row);

int64_t vertices_count_stale(struct database *database);
/* The packed imports of a vertex, borrowed until the next use of the database. */
struct buffer vertices_imports(struct database *database, int64_t id);
