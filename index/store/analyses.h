/* The analyses table: the symbols of file versions that were lately replaced or removed, so that contents
 * which come back, as after a switch of branches, need no tagger. It is bounded, and the oldest rows go
 * first. It belongs to one generation, and so to one analyzer fingerprint. */
#pragma once

#include "index/analyze/macros/header_macros.h"
#include "index/analyze/macros/macro.h"
#include "index/store/db/database.h"

/* A hash of the definitions of each name in one macro table, made when it is first needed. Zeroed, it is
 * ready. It is for one thread. */
struct macro_digests {
    int64_t table_hash;
    VECTOR(struct macro_digest) names;
};

void macro_digests_release(struct macro_digests *digests);

/* The macros that symbols were, or would be, found with. */
struct macro_state {
    const struct macro_table *table;
    struct macro_digests *digests;
};

/* Remembers the symbols of the stored file at `path`, which are right for the contents with this `hash` and
 * for `macros`. Needs a write transaction. */
void analyses_remember(struct database *database, const char *path, int64_t hash, struct macro_state macros);

/* Empties the table. Needs a write transaction. */
void analyses_clear(struct database *database);

struct remembered {
    int64_t hash; /* of the text */
    char *language;
    struct buffer symbols; /* from symbols_pack() */
    macro_names used_macros;
};
typedef VECTOR(struct remembered) remembered_list;

/* Returns the earlier versions of `path` whose symbols are right for `macros`. */
remembered_list analyses_recall(struct database *database, const char *path, struct macro_state macros);
void remembered_list_release(remembered_list *list);
