/* The tables of prepared results: for each prepared query, the files that match it. Deleting a file's row
 * takes the file out of the results, so they are exact for every file that has not changed since the query's
 * `revision`. */
#pragma once

#include "index/base/strings.h"
#include "index/store/db/database.h"

struct prepared_query {
    int64_t id;
    const char *key;           /* the query in its canonical, printed form */
    const char *text;          /* the query as it was typed */
    const uint64_t *conjuncts; /* hashes of the ANDed parts, by which a narrower query is recognized */
    size_t conjunct_count;
    int64_t revision; /* that the results are up to; 0 until they are first filled in */
    bool complete;    /* false if some file could not be tested */
    bool recorded;    /* the history of saved searches has these results */
};
typedef VECTOR(struct prepared_query) prepared_list;

/* Returns every prepared query. The strings live in `arena`, and the caller releases the list. */
prepared_list prepared_queries(struct database *database, struct arena *arena);
/* The ids of the files that match a prepared query, ascending, for the caller to release. */
id_list prepared_files(struct database *database, int64_t query);
int64_t prepared_count(struct database *database, int64_t query);
/* The ids of the text files that have changed since a revision, ascending, for the caller to release. */
id_list prepared_changed_files(struct database *database, int64_t revision);
/* Appends the paths of the files that match a prepared query, and sorts `paths`. */
void prepared_paths(struct database *database, int64_t query, string_list *paths);

/* The functions from here to prepared_set_tested() need a write transaction. */
void prepared_add(struct database *database, const struct prepared_query *query);
void prepared_remove(struct database *database, int64_t query);
/* Removes the queries that may depend on commits, so that they are prepared afresh. */
void prepared_remove_historical(struct database *database);
void prepared_set_match(struct database *database, int64_t query, int64_t file, bool matches);
/* Records that the results are up to `revision`. Once a query is incomplete, it stays so. */
void prepared_set_tested(struct database *database, int64_t query, int64_t revision, bool complete);
/* Records that the history of saved searches has the query's current results. */
void prepared_set_recorded(struct database *database, int64_t query);
