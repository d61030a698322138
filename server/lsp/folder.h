/* One workspace folder of the server: its index, its watcher, its settings and the timer of its scheduled
 * scans. It is reference-counted, and for the loop thread. */
#pragma once

#include "server/lsp/reporter.h"
#include "server/lsp/server.h"
#include "server/present/places.h"

struct folder {
    /* Constant, so calls may read them on any thread. */
    struct server *server;
    char *uri;   /* as the client spells it */
    char *root;  /* without links; NULL for the folder of loose buffers */
    char *given; /* of an extra root: as the setting has it */
    struct workspace *workspace;

    struct watcher *watcher;
    struct layers layers;
    struct settings settings;
    struct reporter reporter;
    bool polling;
    uv_timer_t schedule;
    /* The scheduled scan that is under way, if the ticket is not 0. */
    uint64_t scheduled_ticket;
    int64_t scheduled_at;
    unsigned references;
    uv_work_t closing;
};

/* Starts indexing. With a NULL `uri` it makes the folder of loose buffers. */
struct folder *folder_open(struct server *server, const char *uri, struct error *error);
/* Opens an extra root: one entry of the `roots` setting. */
struct folder *folder_open_extra(struct server *server, const char *given, struct error *error);
/* Stops watching, and gives up the server's reference. */
void folder_close(struct folder *folder);
struct folder *folder_retain(struct folder *folder);
void folder_drop(struct folder *folder);

/* Reads the folder's settings files again, and applies them with the client's. */
void folder_configure(struct folder *folder);
/* Passes every change made on disk so far to the indexer, and returns the workspace's ticket for that. */
uint64_t folder_sync(struct folder *folder);
/* Reports indexing progress to the client, and schedules the next scan when one has ended. */
void folder_follow_progress(struct folder *folder);

bool folder_has_root(const struct folder *folder);
/* Whether the client named the folder, as opposed to an extra root or the folder of loose buffers. */
bool folder_is_own(const struct folder *folder);
struct uri_base folder_base(const struct folder *folder);
/* The part of a path without links that lies below the root, or NULL. */
const char *folder_relative(const struct folder *folder, const char *path);
