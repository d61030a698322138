/* A voucher's side of vouching for one root; see vouch.h. For the loop thread. */
#pragma once

#include "index/tagseek.h"
#include "server/watch/vouch.h"

#include <uv.h>

struct vouch_server;

/* What is vouched for. All that this points to must outlive the server. */
struct vouch_subject {
    const char *index_folder, *root, *command;
    struct workspace *workspace;
    const struct index_settings *settings; /* as they are at any time */
    /* Passes every change made on disk so far to the workspace. */
    void (*drain)(void *context);
    /* VOUCHED if no change can have been missed, or else why one can. */
    enum vouch_outcome (*check)(void *context);
    void (*vouched)(void *context);
    void (*closed)(void *context); /* the server has been freed, and no longer uses the workspace */
    void *context;
};

/* Call it once the workspace's first scan has been asked for. The server does not listen yet. */
struct vouch_server *vouch_server_create(uv_loop_t *loop, const struct vouch_subject *subject);
/* Makes the socket, unless it is there already: it is lost when someone clears the cache. */
bool vouch_server_listen(struct vouch_server *server, struct error *error);
/* Answers the requests whose indexing has ended. Call it whenever the workspace has progressed. */
void vouch_server_follow_progress(struct vouch_server *server);
/* Deletes the socket, hangs up, and frees the server. `closed` is called in a later turn of the loop. */
void vouch_server_close(struct vouch_server *server);
