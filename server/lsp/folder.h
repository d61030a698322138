/* One workspace folder of the server: a live root, with its URI and its reports of progress. It is
 * reference-counted, and for the loop thread. */
#pragma once

#include "server/lsp/reporter.h"
#include "server/lsp/server.h"
#include "server/present/places.h"
#include "server/watch/live_root.h"

struct folder {
    /* Constant, so calls may read them on any thread. */
    struct server *server;
    char *uri; /* as the client spells it */

    struct live_root live; /* its root is NULL for the folder of loose buffers */
    struct reporter reporter;
    unsigned references;
};

/* Starts indexing. With a NULL `uri` it makes the folder of loose buffers. */
struct folder *folder_open(struct server *server, const char *uri, struct error *error);
/* Opens an extra root: one entry of the `roots` setting. */
struct folder *folder_open_extra(struct server *server, const char *given, struct error *error);
/* Stops watching, and gives up the server's reference. */
void folder_close(struct folder *folder);
struct folder *folder_retain(struct folder *folder);
void folder_drop(struct folder *folder);

/* Calls live_root_follow_progress(), and reports the progress to the client. */
void folder_follow_progress(struct folder *folder);

bool folder_has_root(const struct folder *folder);
/* Whether the client named the folder, as opposed to an extra root or the folder of loose buffers. */
bool folder_is_own(const struct folder *folder);
struct uri_base folder_base(const struct folder *folder);
/* The part of a path without links that lies below the root, or NULL. */
const char *folder_relative(const struct folder *folder, const char *path);
