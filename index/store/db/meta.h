/* The numbers that describe a generation as a whole. */
#pragma once

#include "index/store/db/database.h"

enum meta_key {
    META_REVISION, /* grows with every change to the files table */
    META_ANALYZER, /* the fingerprint of what made the tags and tokens; 0 if some are missing */
    META_FILES,
    META_SYMBOLS,
    META_TERMS_BYTES, /* of the text whose terms are in FTS5 */
    META_CHURN_BYTES, /* of the text whose terms were deleted since the last full merge */
    META_FULL_MERGES,
    META_UNMERGED_BYTES, /* of the text whose terms came or went since merging last caught up */
    META_FILLED,         /* 1 once a scan of the whole tree has run to its end */
    META_LISTED,         /* rows of files that are no members */
    META_SCOPE, /* index_settings_scope() of the last such scan; 0 if one with another has been at it since */
    META_OVERFULL,       /* the limit on files, if some were left out for it */
    META_VERIFIED_BOOT,  /* the boot of the machine in which everything was last checked */
    META_EDGES_REVISION, /* grows when an edge of the import graph comes or goes */
    META_RESOLUTIONS,    /* how often a file's imports have been resolved */
    META_HISTORY, /* the state of version control that the commits are from; 0 until they are all there */
    META_COUNT
};

int64_t meta_get(struct database *database, enum meta_key key);
void meta_set(struct database *database, enum meta_key key, int64_t value);
/* Returns the new value. */
int64_t meta_add(struct database *database, enum meta_key key, int64_t amount);
