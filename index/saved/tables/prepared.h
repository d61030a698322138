/* The tables of prepared results: for each prepared query, the files that match it. Deleting a file's row
 * takes it out of these, so they are exact for every file that has not changed since `revision`. */
#pragma once

#include "index/base/strings.h"
#include "index/store/db/database.h"

struct prepared_query {
    int64_t id;
    const char *key;           /* the query as it prints */
    const char *text;          /* as it was typed */
    const uint64_t *conjuncts; /* the hashes that tell a narrower query */
    size_t conjunct_count;
    int64_t revision; /* 0 until it has been filled */
    bool complete;    /* false if some file could not be tested */
    bool recorded;    /* the history of saved searches has these results */
};
typedef VECTOR(struct prepared_query) prepared_list;

/* Their strings live in `arena`. */
prepared_list prepared_queries(struct database *database, struct arena *arena);
/* In order. */
id_list prepared_files(struct database *database, int64_t query);
int64_t prepared_count(struct database *database, int64_t query);
/* The files that have changed since a revision, in order. */
id_list prepared_changed_files(struct database *database, int64_t revision);
/* Adds the paths of its files, sorted. */
void prepared_paths(struct database *database, int64_t query, string_list *paths);

/* These need a transaction. */
void prepared_add(struct database *database, const struct prepared_query *query);
void prepared_remove(struct database *database, int64_t query);
/* Those that may depend on commits, so that they are prepared afresh. */
void prepared_remove_historical(struct database *database);
void prepared_set_match(struct database *database, int64_t query, int64_t file, bool matches);
void prepared_set_tested(struct database *database, int64_t query, int64_t revision, bool complete);
void prepared_set_recorded(struct database *database, int64_t query);
