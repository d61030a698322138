/* The stored import graph: a vertex for each text file, with the edges that its imports resolved to.
 *
 * Each question that resolving asks has a key, and a vertex "wants" the keys that it asked for, answered or
 * not. A change that could alter an answer marks just those who want its key as stale. */
#pragma once

#include "index/store/db/database.h"

/* Of the question "which files go by this word?", and "what does this file export?". */
int64_t vertices_word_key(const char *word, size_t length);
int64_t vertices_exports_key(const char *path);
/* The one or two word keys that a file is found under; returns how many. */
size_t vertices_keys_of(const char *path, const char *language, int64_t keys[2]);

/* What the graph takes from a file's analysis. */
struct vertex_data {
    char *label; /* or NULL */
    int64_t exports;
    struct buffer imports; /* packed */
};

/* These need a transaction. */
void vertices_put(struct database *database, const char *path, const char *language,
                  const struct vertex_data *vertex_data);
void vertices_remove(struct database *database, const char *path);
/* Records a resolution, which makes the vertex current. The lists are sorted, without repeats. */
void vertices_store_edges(struct database *database, int64_t id, const id_list *edges,
                          const id_list *lookup_keys);

struct vertex_row {
    int64_t id;
    const char *path, *language, *label;
    bool stale;
    struct buffer edges; /* varints of ids */
};

/* Each of these gives rows for vertices_next(). */
sqlite3_stmt *vertices_at(struct database *database, const char *path);
sqlite3_stmt *vertices_with_id(struct database *database, int64_t id);
sqlite3_stmt *vertices_with_word_key(struct database *database, int64_t word_key);
sqlite3_stmt *vertices_that_looked_up(struct database *database, int64_t key);
sqlite3_stmt *vertices_stale(struct database *database, int64_t limit);
sqlite3_stmt *vertices_all(struct database *database);
/* The row is valid until the next call. */
bool vertices_next(struct database *database, sqlite3_stmt *rows, struct vertex_row *row);

int64_t vertices_count_stale(struct database *database);
/* Valid until the next use of the database. */
struct buffer vertices_imports(struct database *database, int64_t id);
