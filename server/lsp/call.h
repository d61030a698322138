/* A call is a request whose answer takes time: it runs on libuv's thread pool, or waits for indexing. It is
 * answered exactly once, whether it ends, fails or is cancelled. Everything here is for the loop thread,
 * except a call's work function and call_uri(). */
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
    json_t *id, *params; /* owned copies. The id is NULL for a notification, which gets no answer */
    struct lsp_client client;
    struct query_settings settings; /* of the first folder */
    /* Parallel lists, with one item for every folder that takes part. */
    VECTOR(struct call_folder) folders;
    VECTOR(struct source) sources;
    /* The document that the request is about, after call_locate(). The path is NULL if that is no local file.
     */
    struct navigation_request place;
    struct buffer text;

    atomic_bool cancel;
    bool syncs_afterwards; /* once the work has succeeded, it waits for the folders and answers with null */
    bool has_effects;      /* the work changes something, so a cancel has to wait for its outcome */
    struct buffer answer;  /* the whole message, if the work prints that itself and returns NULL */

    /* Private. */
    json_t *(*work)(struct call *call, struct error *error);
    const char *method;
    uint64_t began; /* uv_hrtime() */
    uv_work_t request;
    bool is_running, is_answered;
    struct error failure;
};

/* Creates a call on the folders for which `includes` holds, or on all if that is NULL. Follow it with
 * call_run() or call_wait(); the call frees itself once it is answered. */
struct call *call_create(struct server *server, json_t *id, json_t *params,
                         bool (*includes)(const struct folder *folder));
/* Finds the folder of a TextDocumentIdentifier, and copies its text if it is open. */
void call_locate(struct call *call, json_t *identifier);
/* Finds where the user is: in the document of the `uri` param or, without one, in the active document. */
void call_locate_user(struct call *call);

static inline struct user_place call_user_place(const struct call *call) {
    return (struct user_place){call->place.source, call->place.path, false};
}

/* Runs `work` off the loop. It returns the result, or NULL with an error; ERROR_INVALID blames the params.
 * What it posts with server_post() is sent before the answer. */
void call_run(struct call *call, json_t *(*work)(struct call *call, struct error *error));
/* Answers with null once each folder has finished the ticket that the caller has set. */
void call_wait(struct call *call);

/* The URI of a result, for the caller to free. */
char *call_uri(const struct call *call, size_t source, const char *path);

/* Starts the calls that can start, answers a `shutdown` that waited for the last call, and holds back input
 * while too many are queued. Call it when a call comes or goes, or output has drained. */
void calls_schedule(struct server *server);
/* Cancels the call with this request id or, with NULL, every call but a notification that is running. */
void calls_cancel(struct server *server, json_t *id);
/* Cancels the calls that wait for indexing. */
void calls_cancel_waiting(struct server *server);
/* Lets the calls that wait for a closing folder go on without it. */
void calls_stop_waiting_for(struct server *server, const struct folder *folder);
/* Clears the tickets that the folders have finished. */
void calls_note_progress(struct server *server);
/* Answers the waiting calls that have no ticket left. */
void calls_answer_waiting(struct server *server);
