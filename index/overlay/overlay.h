/* The editor's buffers, which stand in for their files. A buffer is analyzed only when a query needs
 * it, so typing costs a copy and nothing more. Any thread may call these. */
#pragma once

#include "index/analyze/analyzer.h"
#include "index/engine/engine.h"
#include "index/store/symbols/segment.h"

/* One version of one buffer. */
struct unsaved_buffer {
    struct job job;
    char *path;
    struct buffer text; /* decoded */
    int64_t hash, modified;
    /* Set once overlay_await() has said so. */
    bool admitted; /* it is not ignored or too large, and so the rest is set */
    struct analysis analysis;
    struct segment *segment;
    /* Private. */
    struct overlay *overlay;
    struct index_settings settings;
    unsigned references;
    bool submitted, lent;
};
typedef VECTOR(struct unsaved_buffer *) unsaved_buffer_list;

struct overlay;

/* With a NULL root no rules apply. `root` must outlive the overlay. */
struct overlay *overlay_create(struct engine *engine, const char *root,
                               const struct index_settings *settings);
void overlay_destroy(struct overlay *overlay);

/* NULL text closes the buffer. */
void overlay_set(struct overlay *overlay, const char *path, const char *text, size_t length);
/* Has every buffer analyzed afresh; with other `settings`, unless that is NULL. */
void overlay_reset(struct overlay *overlay, const struct index_settings *settings);

/* A copy, for the caller to release. */
struct index_settings overlay_settings(struct overlay *overlay);

/* The current drafts, which stay valid until they are given back. */
unsaved_buffer_list overlay_borrow(struct overlay *overlay);
void overlay_give_back(struct overlay *overlay, unsaved_buffer_list *unsaved_buffers);
/* A draft of any text, to be given back like the others. No rule keeps it from being analyzed, and no query
 * but the caller's sees it. */
struct unsaved_buffer *overlay_lend(struct overlay *overlay, const char *path, const struct buffer *text);
/* Starts the analysis, unless that has been done. */
void overlay_analyze(struct unsaved_buffer *unsaved_buffer);
/* Whether the analysis was complete by the deadline, a clock_now() value. */
bool overlay_await(struct unsaved_buffer *unsaved_buffer, int64_t deadline, const atomic_bool *cancel);
