/* The meta table: numbers that describe a generation of the index as a whole. Its SQL name is `facts`. Every
 * value starts at 0. */
#pragma once

#include "index/store/db/database.h"

/* The keys' numbers are stored: changing them needs a new INDEX_FORMAT, and adding one at the end does not.
 */
enum meta_key {
    META_REVISION,       /* grows with every change to the files table */
    META_ANALYZER,       /* the fingerprint of what made the tags and tokens; 0 if some tags are missing */
    META_FILES,          /* the number of text files */
    META_SYMBOLS,        /* the number of symbols, without parameters and locals */
    META_TERMS_BYTES,    /* of the text whose terms are in FTS5 */
    META_CHURN_BYTES,    /* of the text whose terms were deleted since the last full merge */
    META_FULL_MERGES,    /* how often all FTS5 segments have been merged into one */
    META_UNMERGED_BYTES, /* of the text whose terms came or went since merging last caught up */
    META_FULLY_SCANNED,  /* 1 once a scan of the whole tree has run to its end */
    META_LISTED,         /* the number of rows in the files table that are not archive members */
    /* index_settings_scope() of the last complete scan; 0 if a scan with another scope has begun since. */
    META_SCOPE,
    META_EXCEEDED_FILE_LIMIT, /* the limit on the number of files, if it left some out; else 0 */
    META_VERIFIED_BOOT,       /* a hash of the boot id under which every checksum was last verified */
    META_EDGES_REVISION,      /* grows when an edge of the import graph comes or goes */
    META_RESOLUTIONS,         /* how often a file's imports have been resolved */
    /* history_state() of the stored commits; 0 while they are being read. If the log could not be read, the
     * state with its lowest bit cleared. */
    META_HISTORY,
    META_MACROS,              /* a hash of the macros table; 0 while that is empty */
    META_RECORDS_TRANSCODING, /* 1 if the transcoded table is as old as the generation */
    META_COMMITS,             /* how many transactions have changed something; see last_commit.h */
    META_COUNT
};

int64_t meta_get(struct database *database, enum meta_key key);
void meta_set(struct database *database, enum meta_key key, int64_t value);
/* Adds `amount` to a value, and returns the new value. */
int64_t meta_add(struct database *database, enum meta_key key, int64_t amount);
