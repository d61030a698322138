/* The tables of one generation of the index. */
#pragma once

#include "index/store/db/database.h"

/* Opens a generation's database with our FTS5 extensions; DATABASE_CREATE also makes the tables. A
 * database of another format is ERROR_DAMAGED. */
struct database *schema_open(const char *generation, enum database_access access, struct error *error);

/* The numbers that describe a generation as a whole. */
enum fact {
    FACT_REVISION, /* grows with every change to the files table */
    FACT_ANALYZER, /* the fingerprint of what made the tags and tokens; 0 if some are missing */
    FACT_FILES,
    FACT_SYMBOLS,
    FACT_TERMS_BYTES, /* of the text whose terms are in FTS5 */
    FACT_CHURN_BYTES, /* of the text whose terms were deleted since the last full merge */
    FACT_FULL_MERGES,
    FACT_UNMERGED_BYTES, /* of the text whose terms came or went since merging last caught up */
    FACT_FILLED,         /* 1 once a scan of the whole tree has run to its end */
    FACT_LISTED,         /* rows of files that are no members */
    FACT_SCOPE, /* index_settings_scope() of the last such scan; 0 if one with another has been at it since */
    FACT_OVERFULL,       /* the limit on files, if some were left out for it */
    FACT_VERIFIED_BOOT,  /* the boot of the machine in which everything was last checked */
    FACT_EDGES_REVISION, /* grows when an edge of the import graph comes or goes */
    FACT_RESOLUTIONS,    /* how often a file's imports have been resolved */
    FACT_HISTORY, /* the state of version control that the commits are from; 0 until they are all there */
    FACT_COUNT
};

int64_t fact_get(struct database *database, enum fact fact);
void fact_set(struct database *database, enum fact fact, int64_t value);
/* Returns the new value. */
int64_t fact_add(struct database *database, enum fact fact, int64_t amount);
