/* Watches one tree with inotify, on the loop. libuv's own watcher is not recursive and hides overflows.
 * It learns of folders from the indexer's walk, so it watches exactly those that are not ignored. */
#pragma once

#include <stdbool.h>
#include <uv.h>

struct watcher;

/* What a change to a file outside the tree affects: ignore rules and settings, or the commit log. */
enum concern { CONCERN_RULES, CONCERN_HISTORY, CONCERN_COUNT };

/* Called on the loop, with bursts of events coalesced. */
struct watcher_observer {
    void (*changed)(void *context, const char *path); /* root-relative; "" when events were lost */
    void (*outside_changed)(void *context, enum concern concern); /* a file given to watcher_add_file() */
    void *context;
};

/* `root` must outlive it. If inotify cannot be had, it starts out failed. */
struct watcher *watcher_create(uv_loop_t *loop, const char *root, const struct watcher_observer *observer);
/* Ends the calls to the observer. */
void watcher_stop(struct watcher *watcher);
/* Frees the watcher. Call it after watcher_stop(), once no other thread uses the watcher. */
void watcher_destroy(struct watcher *watcher);

/* A watcher that is turned off drops its watches. Turned on again, it has none until the next scan. */
void watcher_enable(struct watcher *watcher, bool enabled);
/* Reports now all that has happened so far. */
void watcher_flush(struct watcher *watcher);

/* The rest may be called on any thread. */

/* 0, or the errno with which watching was given up. A failed watcher has dropped its watches. */
int watcher_failure(struct watcher *watcher);
/* Whether `path` is on a network or FUSE file system, where files can change without an event. */
bool watcher_is_blind_to(const char *path);
void watcher_add_folder(struct watcher *watcher, const char *folder);
/* `path` is absolute, and need not exist. */
void watcher_add_file(struct watcher *watcher, const char *path, enum concern concern);
/* Mark and sweep, around a full scan: watcher_sweep() drops the folders that have not been added again since
 * watcher_mark(). */
void watcher_mark(struct watcher *watcher);
void watcher_sweep(struct watcher *watcher);
