/* The read side of prepared results: finds stored results that can answer or narrow a query, and logs costly
 * queries so that they get prepared. Runs on the query's thread. */
#pragma once

#include "index/query/corpus.h"
#include "index/query/syntax/tree.h"
#include "index/saved/tables/query_log.h"

/* Hashes of the conditions that a query's files must all satisfy. If query A's conjuncts are all among query
 * B's, then B is the narrower: its files are among A's. */
typedef VECTOR(uint64_t) conjunct_list;
/* The caller releases the list. */
conjunct_list conjuncts_of(const struct node *root);

/* What prepared results tell about a query's matches. Zeroed if no source has results for the query, or for a
 * wider one. */
struct prepared_results {
    file_set possible; /* no file outside this set matches */
    file_set known;    /* files that are known to match; the other possible ones have to be tested */
    char *text;        /* of the prepared query */
    bool is_own;       /* the prepared query is this very query, not a wider one */
};

struct prepared_results prepared_results_find(const struct corpus *corpus, const struct node *root);
void prepared_results_release(struct prepared_results *prepared_results);

/* What one run of a query cost. `wanted_all` means that it had no limit. */
struct query_cost {
    int64_t milliseconds;
    bool wanted_all, was_prepared;
};

/* The rule by which a query counts as recurring, as of now. */
struct recurrence recurrence_from_settings(const struct preparing *settings);
/* Logs the query if it was costly. If that makes it recurring, a server has it prepared at once; a command
 * leaves that to the next indexing round. */
void query_cost_record(const struct corpus *corpus, const struct node *root, const char *text,
                       const struct query_cost *query_cost);
