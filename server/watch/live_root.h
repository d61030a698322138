/* One root whose index is kept current: its workspace, its watcher, its settings, the timer of its scheduled
 * scans, and the socket on which it vouches. For the loop thread. */
#pragma once

#include "server/settings/layers.h"

#include <sys/stat.h>
#include <uv.h>

/* The process that a live root runs in. What this points to must outlive the root. */
struct live_host {
    uv_loop_t *loop;
    struct engine *engine;
    const char *index_folder;
    const char *command;         /* "serve", "watch" or "mcp" */
    const struct layers *layers; /* an editor's settings, or NULL */
    uv_async_t *wake;            /* signalled when live_root_follow_progress() is due */

    void (*warn)(void *context, const char *text);
    /* The settings have been read again. Takes over `problems`. */
    void (*configured)(void *context, string_list *problems);
    void (*vouched)(void *context); /* optional */
    /* Optional, and called on the engine's threads. */
    void (*began_matching)(void *context, const struct saved_change *change);
    void (*closed)(void *context); /* the struct live_root may be freed */
    void *context;
};

struct live_root {
    /* Constant, so any thread may read them. */
    char *root;  /* without links; NULL for a workspace that has only unsaved buffers */
    char *given; /* of an extra root: as the setting has it */
    struct workspace *workspace;

    struct settings settings;
    bool polling;

    /* Private. */
    struct live_host host;
    struct layers layers;
    struct watcher *watcher;
    struct vouch_server *vouch_server;
    bool is_closed, is_remote;
    struct stat identity;     /* of the folder that was at `root` when the watches were made */
    uint64_t overflow_ticket; /* of the scan that makes up for lost events */
    uv_timer_t schedule;
    /* The scheduled scan that is under way, if the ticket is not 0. */
    uint64_t scheduled_ticket;
    int64_t scheduled_at;
    uv_work_t closing;
};

/* Starts indexing, watching and vouching. `live` must not move. Stop and close it even after a failure. */
bool live_root_open(struct live_root *live, const struct live_host *host, const char *root, const char *given,
                    struct error *error);
/* Ends watching and vouching. The workspace can still be searched. */
void live_root_stop(struct live_root *live);
/* Call it after live_root_stop(), once no query is running. The host's `closed` follows. */
void live_root_close(struct live_root *live);

/* Makes sure that the root's socket is there, or says why it cannot be. */
bool live_root_listen(struct live_root *live, struct error *error);
/* Reads the settings files again, and applies them with the host's layers. */
void live_root_configure(struct live_root *live);
/* Passes every change that the watcher has seen so far to the indexer. */
void live_root_drain(struct live_root *live);
/* Passes every change made on disk so far to the indexer, and returns the workspace's ticket for that. */
uint64_t live_root_sync(struct live_root *live);
/* Answers the commands that wait, and schedules the next scan when one has ended. Returns the progress. */
struct progress live_root_follow_progress(struct live_root *live);
