/* Consistent, read-only views of a workspace's index, for any thread. They follow the writer, whichever
 * process that is. */
#pragma once

#include "index/store/docs/doc_table.h"
#include "index/store/regex/regex_segment.h"
#include "index/store/symbols/segment.h"

struct readers;

struct readers *readers_create(const char *index_dir);
/* Every snapshot must have been closed. */
void readers_destroy(struct readers *readers);
/* For a quiet moment: readies the roster and the segments for the next search, and lets go of SQLite's caches
 * and of whatever is no longer part of the index. */
void readers_trim(struct readers *readers);

struct stored_segment {
    int64_t id;
    struct segment_view view;
};

/* The index at one moment. It stays whole through later commits, and through a rebuild. */
struct snapshot {
    struct database *database; /* in a read transaction; NULL while there is no index */
    VECTOR(struct stored_segment) segments;
    struct readers *readers;
    unsigned faults; /* sigbus_guard_fault_count() when it was opened */
};

bool snapshot_open(struct snapshot *snapshot, struct readers *readers, struct error *error);
/* Reports any error that reading met. */
bool snapshot_close(struct snapshot *snapshot, struct error *error);
/* A reference to the roster of its moment; NULL while there is no index. */
struct doc_table *snapshot_doc_table(struct snapshot *snapshot);
typedef VECTOR(struct regex_segment *) regex_segment_list;
/* References to its regex segments, by id, less any whose file cannot be had any more. */
regex_segment_list snapshot_regex_segments(struct snapshot *snapshot);
void regex_segment_list_release(regex_segment_list *segments);

/* Hides a file's symbols from this snapshot alone. */
void snapshot_hide(struct snapshot *snapshot, int64_t segment, int64_t slot);
