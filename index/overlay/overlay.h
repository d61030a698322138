/* The overlay: the editor's unsaved buffers, which stand in for their files in queries. A buffer is analyzed
 * only when a query needs it, so typing costs a copy and nothing more. Any thread may call these
 * functions. */
#pragma once

#include "index/analyze/analyzer.h"
#include "index/engine/engine.h"
#include "index/store/readers.h"

/* One version of one editor buffer. It is reference-counted, and its text never changes. */
struct unsaved_buffer {
    struct job job;
    char *path;
    struct buffer text; /* UTF-8 with "\n" line ends */
    int64_t hash, modified;
    /* The next three fields are valid once overlay_await() has returned true. */
    bool admitted; /* false if the buffer is ignored or too large, and then has no analysis or segment */
    struct analysis analysis;
    struct segment *segment;
    /* Private. */
    struct overlay *overlay;
    struct index_settings settings;
    int64_t macros_hash; /* of the headers' macros that the analysis used */
    unsigned references;
    bool submitted, is_private;
};
typedef VECTOR(struct unsaved_buffer *) unsaved_buffer_list;

struct overlay;

/* With a NULL root no ignore rules apply, and `readers` is NULL too. Both must outlive the overlay;
 * `settings` is copied. */
struct overlay *overlay_create(struct engine *engine, const char *root, struct readers *readers,
                               const struct index_settings *settings);
/* Every acquired buffer must have been released. */
void overlay_destroy(struct overlay *overlay);

/* Replaces the buffer at `path` with a copy of `text`. A NULL text closes the buffer. */
void overlay_set(struct overlay *overlay, const char *path, const char *text, size_t length);
/* Discards the analysis of every buffer. Unless `settings` is NULL, later analyses use it. */
void overlay_reset(struct overlay *overlay, const struct index_settings *settings);

/* A copy of the overlay's settings, for the caller to release. */
struct index_settings overlay_settings(struct overlay *overlay);

/* Takes a reference to the current version of every buffer. They stay valid until
 * overlay_release_buffers(). */
unsaved_buffer_list overlay_acquire_buffers(struct overlay *overlay);
/* Drops the reference to each buffer in the list, and empties the list. */
void overlay_release_buffers(struct overlay *overlay, unsaved_buffer_list *unsaved_buffers);
/* Creates a buffer that no query but the caller's sees, and to which no ignore rule applies. Pass it to
 * overlay_release_buffers() when done. */
struct unsaved_buffer *overlay_create_private(struct overlay *overlay, const char *path,
                                              const struct buffer *text);
/* Starts analyzing a buffer on a worker, unless that has been started already. */
void overlay_analyze(struct unsaved_buffer *unsaved_buffer);
/* Waits for the work of overlay_analyze(). Returns whether it was done by the deadline, a clock_now()
 * value. */
bool overlay_await(struct unsaved_buffer *unsaved_buffer, int64_t deadline, const atomic_bool *cancel);
