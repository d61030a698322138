/* A workspace as the engine's own queries see it. */
#pragma once

#include "index/graph/order.h"
#include "index/overlay/overlay.h"
#include "index/store/readers.h"

struct workspace {
    char *root, *index_dir; /* these, the readers and the indexer are NULL with buffers only */
    struct readers *readers;
    struct indexer *indexer;
    struct overlay *overlay;
    struct order_cache order;
    struct engine *engine;
    struct workspace_observer observer;
    char *data_folder;        /* of its saved searches; NULL if there can be none */
    int64_t announced_change; /* the indexing thread's: the last of their history that was told, or -1 */
};

/* A copy of that part of its settings. */
struct preparing workspace_preparing(struct workspace *workspace);

/* One moment of a workspace: the stored index, less the files that buffers stand in for, plus those. */
struct view {
    struct workspace *workspace;
    struct snapshot snapshot;
    unsaved_buffer_list unsaved_buffers; /* analyzed, and different from their files */
    VECTOR(int64_t) replaced;            /* the ids of those files */
    bool complete;                       /* false while files are missing, or if a buffer took too long */
    unsaved_buffer_list borrowed;
};

/* A view of each source, or NULL. Damage, met here or while a view is open, has its workspace indexed
 * again. */
struct view *views_open(const struct source *sources, size_t count, const atomic_bool *cancel,
                        struct error *error);
/* Reports any error that reading met. */
bool views_close(struct view *views, size_t count, struct error *error);

/* Its import graph, for the caller to destroy before the view closes. */
struct graph *view_graph(const struct view *view);
/* Whether a file is better had from another of the views: where one root lies within another, the inner one
 * has it, and of two that are the same, the first. With a NULL path, whether any could be. */
bool view_is_overlaid(const struct view *views, size_t count, size_t index, const char *path);

/* For queries that do not care about buffers. */
bool workspace_open_snapshot(struct workspace *workspace, struct snapshot *snapshot, struct error *error);
bool workspace_close_snapshot(struct workspace *workspace, struct snapshot *snapshot, struct error *error);
