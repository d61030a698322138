/* The query's side of prepared results: finding some for it, and noting that it could do with some. */
#pragma once

#include "index/query/corpus.h"
#include "index/query/syntax/tree.h"
#include "index/saved/tables/query_log.h"

/* Hashes of what a query's files must all satisfy. If one query's are all among another's, then the other
 * is the narrower: its files are among the first's. */
typedef VECTOR(uint64_t) conjunct_list;
conjunct_list conjuncts_of(const struct node *root);

/* Zeroed if no source has results for the query, or for a wider one. */
struct preparation {
    file_set possible; /* no other file matches */
    file_set known;    /* these do; the rest of the possible ones have to be tested */
    char *text;        /* of the prepared query */
    bool is_own;       /* that is this very query */
};

struct preparation preparation_find(const struct corpus *corpus, const struct node *root);
void preparation_release(struct preparation *preparation);

struct usage {
    int64_t milliseconds;
    bool wanted_all, was_prepared;
};

struct recurrence usage_recurrence(const struct preparing *settings);
/* Logs the query if it was costly. If it thereby recurs, a server has it prepared at once, and a
 * command leaves that to the next. */
void usage_note(const struct corpus *corpus, const struct node *root, const char *text,
                const struct usage *usage);
