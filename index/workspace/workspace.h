/* The inside of a workspace, for the engine's own queries, and the views through which they read it. A view
 * or a snapshot is for one thread at a time; any thread may open one. */
#pragma once

#include "index/graph/order.h"
#include "index/overlay/overlay.h"
#include "index/store/readers.h"

struct workspace {
    /* These two, `readers` and `indexer` are NULL in a workspace that has only buffers. */
    char *root, *index_dir;
    struct readers *readers;
    struct indexer *indexer;
    struct overlay *overlay;
    struct order_cache order;
    struct engine *engine;
    struct workspace_observer observer;
    char *data_folder; /* where its saved searches are kept; NULL if there can be none */
    /* The last change of a saved search that the observer was told of, or -1; only for the indexing
     * thread. */
    int64_t announced_change;
};

/* A copy of the workspace's settings for prepared results; zeroed if it has only buffers. */
struct preparing workspace_preparing(struct workspace *workspace);

/* passed_over_list() for the walks since the workspace was opened. It must have a root. */
bool workspace_passed_over(struct workspace *workspace, string_list *list);

/* A point-in-time view of a workspace: a snapshot of the stored index, in which unsaved buffers replace their
 * files. */
struct view {
    struct workspace *workspace;
    struct snapshot snapshot;
    unsaved_buffer_list unsaved_buffers; /* the buffers that are analyzed, and differ from their files */
    VECTOR(int64_t) replaced; /* the ids of the files that those buffers replace; 0 for a new file */
    bool complete;            /* false while the index lacks files, or if a buffer's analysis took too long */
    unsaved_buffer_list acquired; /* every buffer that the view holds a reference to */
};

/* Opens an array of views, one for each source; NULL on failure. Damage that is met here, or while a view is
 * open, makes its workspace index itself again. */
struct view *views_open(const struct source *sources, size_t count, const atomic_bool *cancel,
                        struct error *error);
/* Closes the views and frees the array. Reports any error that reading through them met. */
bool views_close(struct view *views, size_t count, struct error *error);

/* The import graph as the view sees it, for the caller to destroy before the view closes. */
struct graph *view_graph(const struct view *view);
/* Whether a file of views[index] should be taken from another view instead. Where one root lies within
 * another, the inner one provides the file; of two equal roots, the first does. With a NULL path, tells
 * whether that could be so for any file. */
bool view_is_overlaid(const struct view *views, size_t count, size_t index, const char *path);

/* Opens a snapshot of the stored index alone, for queries that ignore unsaved buffers. Its database is NULL
 * if there is no index. Damage is handled as in views_open(). */
bool workspace_open_snapshot(struct workspace *workspace, struct snapshot *snapshot, struct error *error);
bool workspace_close_snapshot(struct workspace *workspace, struct snapshot *snapshot, struct error *error);
