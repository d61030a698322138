/* The language server's state. All of it belongs to the loop thread, unless it says otherwise. */
#pragma once

#include "index/base/table.h"
#include "protocol/lsp.h"
#include "server/lsp/transport.h"
#include "server/settings/layers.h"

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
    enum phase phase;
    int exit_status;
    bool initialized; /* the client has said so, and may now be asked things */
    struct lsp_client client;
    struct parent *parent;
    uv_signal_t signals[3];

    const char *default_root; /* for a client that names no folder; may be NULL */
    struct layers layers;     /* the client's; each folder has its own of the files */
    string_list complaints;   /* the faults in settings that the user has been told of */

    VECTOR(struct folder *) folders; /* the client's, then the extra roots */
    bool roots_may_differ;
    struct folder *loose; /* holds the buffers while there is no folder */
    size_t live_folders;  /* with those that are still closing */
    struct table documents;
    VECTOR(struct call *) calls;
    json_t *shutdown_id; /* while `shutdown` waits for calls to end */
    json_int_t last_request, configuration_request;

    /* Any thread may wake the loop, and post messages. */
    uv_async_t wake;
    pthread_mutex_t post_mutex;
    VECTOR(struct buffer) posted;
};

/* Serves on stdio until told to exit, and returns the exit status. */
int server_run(const char *index_folder, const char *data_folder, const char *default_root);
/* Winds everything down, so that the loop ends. */
void server_exit(struct server *server, int status);
/* Call when a call or a folder has ended: finishes a shutdown or an exit that waited for it. */
void server_settle(struct server *server);

/* These take over `params`. The request's id is returned. */
void server_notify(struct server *server, const char *method, json_t *params);
json_int_t server_request(struct server *server, const char *method, json_t *params);
/* For other threads: leaves a message for the loop to send, and takes it over. */
void server_post(struct server *server, struct buffer message);
void server_send_posted(struct server *server);
/* Errors and warnings are shown to the user; the rest is logged. */
void server_tell(struct server *server, enum severity severity, const char *text);
/* The message that does so, for another thread to post. */
struct buffer server_notice(enum severity severity, const char *text);
/* Tells of each of `problems` that is new, and releases the list. */
void server_complain(struct server *server, string_list *problems);
