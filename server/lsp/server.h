/* The language server's state, which the modules of this folder share. Every field belongs to the loop
 * thread, unless its comment says otherwise. */
#pragma once

#include "index/base/table.h"
#include "protocol/lsp.h"
#include "server/settings/layers.h"
#include "server/transport.h"

enum phase {
    PHASE_NEW,
    PHASE_RUNNING,
    PHASE_SHUT_DOWN, /* `shutdown` was asked for */
    PHASE_EXITING,
};

struct server {
    uv_loop_t loop;
    struct transport *transport;
    struct engine *engine;
    const char *index_folder;
    enum phase phase;
    int exit_status;
    bool initialized; /* the client has sent `initialized`, so we may send it requests */
    struct lsp_client client;
    struct parent *parent;
    uv_signal_t signals[3];

    const char *default_root;   /* for a client that names no folder; may be NULL */
    struct layers layers;       /* the client's; each folder has its own of the files */
    string_list shown_warnings; /* the faults in settings that the user has been told of */

    VECTOR(struct folder *) folders; /* the client's, then the extra roots */
    bool roots_may_differ;           /* the `roots` setting has to be compared with the open extra roots */
    struct folder *loose;            /* holds the buffers while there is no folder */
    size_t live_folders;             /* how many exist, with those that are still closing */
    struct table documents;          /* the open ones, by path */
    json_t *active_document;         /* {uri} of the document that the client last spoke of, or NULL */
    pthread_t loop_thread;
    VECTOR(struct call *) calls;                    /* oldest first */
    const char *dispatched_method;                  /* of the request that is being dispatched; a constant */
    json_t *shutdown_id;                            /* while `shutdown` waits for calls to end */
    json_int_t last_request, configuration_request; /* ids of our own requests to the client */
    json_t *commands;                               /* the names that workspace/executeCommand takes */

    /* Any thread may wake the loop, and post messages. */
    uv_async_t wake;
    pthread_mutex_t post_mutex;
    VECTOR(struct buffer) posted;
};

/* For assertions. */
static inline bool server_is_loop_thread(const struct server *server) {
    return pthread_equal(server->loop_thread, pthread_self());
}

/* The folders that queries and buffers go to: all of them or, while there is none, the folder of loose
 * buffers. Valid until a folder is opened or closed. */
static inline struct folder *const *server_active_folders(struct server *server, size_t *count) {
    *count = server->loose ? 1 : server->folders.count;
    return server->loose ? &server->loose : server->folders.items;
}
