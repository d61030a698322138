/* Snapshots: consistent, read-only views of a workspace's index. They follow the writer, whichever process
 * that is. A struct readers pools the connections and segment mappings, and any thread may use it. A snapshot
 * is for one thread at a time. */
#pragma once

#include "index/analyze/macros/macro.h"
#include "index/store/docs/doc_table.h"
#include "index/store/importance/importance.h"
#include "index/store/regex/regex_segment.h"
#include "index/store/symbols/segment.h"

struct readers;

struct readers *readers_create(const char *index_dir);
/* Every snapshot must have been closed. */
void readers_destroy(struct readers *readers);
/* For an idle moment: loads the doc table and the segments for the next search, and frees SQLite's caches and
 * whatever is no longer part of the index. */
void readers_trim(struct readers *readers);

/* The doc table of `database`, with a reference for the caller to drop. Needs a transaction, or the write
 * lock. */
struct doc_table *readers_doc_table(struct readers *readers, struct database *database);

/* The importance of a generation, with a reference for the caller to drop. Never NULL. */
struct importance *readers_importance(struct readers *readers, const char *generation);

/* The macros of the headers that `database` has, with a reference for the caller to drop. Never NULL. Needs a
 * transaction. */
struct macro_table *readers_macros(struct readers *readers, struct database *database);
/* The hash of the table that readers_macros() last returned; 0 before the first. */
int64_t readers_macros_hash(struct readers *readers);

struct stored_segment {
    int64_t id;
    struct segment_view view;
};

/* The index at one moment. A snapshot stays whole through later commits, and through a rebuild. */
struct snapshot {
    struct database *database; /* in a read transaction; NULL while there is no index */
    VECTOR(struct stored_segment) segments;
    struct readers *readers;
    int pin;         /* see generation_pin() */
    unsigned faults; /* sigbus_guard_fault_count() when the snapshot was opened */
};

/* Succeeds, with a NULL database, while there is no index. After a failure there is nothing to close. */
bool snapshot_open(struct snapshot *snapshot, struct readers *readers, struct error *error);
/* Closes a snapshot. Returns false if any read from it failed, and then what was read must be discarded. */
bool snapshot_close(struct snapshot *snapshot, struct error *error);
/* Returns the snapshot's doc table, with a reference for the caller to drop; NULL while there is no index. */
struct doc_table *snapshot_doc_table(struct snapshot *snapshot);
typedef VECTOR(struct regex_segment *) regex_segment_list;
/* Returns the snapshot's regex segments, by id, for regex_segment_list_release(). A segment whose file can no
 * longer be opened is left out. The snapshot must have a database. */
regex_segment_list snapshot_regex_segments(struct snapshot *snapshot);
void regex_segment_list_release(regex_segment_list *segments);

/* Hides a file's symbols from this snapshot alone. */
void snapshot_hide(struct snapshot *snapshot, int64_t segment, int64_t slot);
