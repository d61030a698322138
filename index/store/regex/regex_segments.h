/* The table of regex segments. A file is covered by the segment that its row names; any other is scanned. */
#pragma once

#include "index/store/docs/pages.h"
#include "index/store/regex/regex_segment.h"

struct regex_task_file {
    int64_t id;
    const struct syntax *syntax;
    page_list pages;
};

/* The files of one new segment. */
struct regex_task {
    VECTOR(struct regex_task_file) files;
    int64_t bytes;
    /* Made by regex_task_build(). */
    struct buffer segment_data;
    bool damaged;
};

struct uncovered {
    int64_t files, bytes;
};

struct uncovered regex_segments_uncovered(struct database *database);
int64_t regex_segments_count(struct database *database);

/* Loads the next uncovered files whose ids are above `*after`, and moves that on; false if there is none. */
bool regex_task_load(struct database *database, int64_t *after, struct regex_task *task);
/* Sorts. Needs no database, so it can run on any thread. */
void regex_task_build(struct regex_task *task);
void regex_task_release(struct regex_task *task);

/* The rest need a transaction. */
void regex_task_apply(struct database *database, const struct regex_task *task);
/* Uncovers the files of a much-changed segment, or of the small ones if there is something to merge them
 * with, so that the next segment takes them in. */
void regex_segments_dissolve(struct database *database);
void regex_segments_remove_all(struct database *database);
