/* The SQL table of regex segments, and the tasks that build them. A file is covered by the segment that its
 * row names. Regex search scans the files that are uncovered. */
#pragma once

#include "index/store/docs/pages.h"
#include "index/store/regex/regex_segment.h"

struct regex_task_file {
    int64_t id;
    const struct syntax *syntax;
    page_list pages;
    bool is_linked; /* regex_task_build() has given every page a link into the segment */
};

/* The work of building one new segment: load it, build it, apply it and release it. */
struct regex_task {
    VECTOR(struct regex_task_file) files;
    int64_t bytes;
    /* Made by regex_task_build(). */
    struct regex_segment *segment;
    bool damaged;
};

struct uncovered {
    int64_t files, bytes;
};

/* Counts the text files that have no regex segment and are small enough for one. */
struct uncovered regex_segments_uncovered(struct database *database);
int64_t regex_segments_count(struct database *database);

/* Loads the next uncovered files whose ids are above `*after`, and advances `*after`. Returns false if there
 * are none. */
bool regex_task_load(struct database *database, int64_t *after, struct regex_task *task);
/* Builds the segment's bytes. Needs no database, so it can run on any thread. */
void regex_task_build(struct regex_task *task);
void regex_task_release(struct regex_task *task);

/* Stores the built segment, marks its files as covered, and links their pages to it. This function and those
 * below need a write transaction. */
void regex_task_apply(struct database *database, const struct regex_task *task);
/* Deletes a much-changed segment, and small segments if there are uncovered files to merge them with. Their
 * files become uncovered, so the next segment takes them in. */
void regex_segments_dissolve(struct database *database);
/* Deletes any one segment. Returns false if there was none. */
bool regex_segments_dissolve_any(struct database *database);
