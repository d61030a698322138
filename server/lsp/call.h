/* A request whose answer takes time. It is answered exactly once, whether it ends, fails or is cancelled. */
#pragma once

#include "server/lsp/folder.h"

/* A folder as it was when the call began. */
struct call_folder {
    struct folder *folder; /* only its constant fields may be read off the loop */
    bool polling;
    uint64_t ticket; /* that a waiting call still waits for, or 0 */
};

struct call {
    struct server *server;
    json_t *id, *params; /* its own copies */
    struct lsp_client client;
    struct query_settings settings; /* of the first folder */
    /* One of each for every folder that takes part. */
    VECTOR(struct call_folder) folders;
    VECTOR(struct source) sources;
    /* The document that it is about, after call_locate(). The path is NULL if that is no local file. */
    struct navigation_request place;
    struct buffer text;

    atomic_bool cancel;
    bool syncs_afterwards; /* once the work has succeeded, it waits for the folders and answers with null */
    struct buffer answer;  /* the whole message, if the work prints that itself and returns NULL */

    /* Private. */
    json_t *(*work)(struct call *call, struct error *error);
    uv_work_t request;
    bool is_running;
    struct error failure;
};

/* The folders for which `includes` holds take part; all of them if it is NULL. */
struct call *call_create(struct server *server, json_t *id, json_t *params,
                         bool (*includes)(const struct folder *folder));
/* Finds the folder of a TextDocumentIdentifier, and copies its text if it is open. */
void call_locate(struct call *call, json_t *identifier);
/* Runs `work` off the loop. It returns the result, or NULL with an error; ERROR_INVALID blames the params.
 * What it posts with server_post() is sent before the answer. */
void call_run(struct call *call, json_t *(*work)(struct call *call, struct error *error));
/* Answers with null once each folder has finished the ticket that the caller has set. */
void call_wait(struct call *call);

/* The URI of a result, for the caller to free. */
char *call_uri(const struct call *call, size_t source, const char *path);

/* Starts the oldest few, unless the client is behind with reading. Returns how many have work to do. */
size_t calls_start(struct server *server);
/* With a NULL id, all of them. */
void calls_cancel(struct server *server, json_t *id);
void calls_cancel_waiting(struct server *server);
void calls_stop_waiting_for(struct server *server, const struct folder *folder);
/* Looks at the folders' progress; then answers the calls that had nothing more to wait for. */
void calls_note_progress(struct server *server);
void calls_answer_waiting(struct server *server);
