/* Sends the client what is not an answer: notifications, our own requests, and messages for the user. For
 * the loop thread, except server_post() and server_notice(). */
#pragma once

#include "server/lsp/server.h"

/* Both take over `params`. server_request() returns the id of the request. */
void server_notify(struct server *server, const char *method, json_t *params);
json_int_t server_request(struct server *server, const char *method, json_t *params);

/* For any thread: queues a message for the loop to send, and takes it over. */
void server_post(struct server *server, struct buffer message);
/* Sends the messages that server_post() has queued. */
void server_send_posted(struct server *server);

/* Shows an error or a warning to the user; information goes to the client's log. */
void server_tell(struct server *server, enum severity severity, const char *text);
/* The message that server_tell() would send, for another thread to post. */
struct buffer server_notice(enum severity severity, const char *text);
/* Warns of each of `problems` that the user has not seen yet, and releases the list. */
void server_warn_once(struct server *server, string_list *problems);

/* Follows a TraceValue of `initialize` or $/setTrace: unless it is "off" or NULL, the lines of the debug log
 * are sent as $/logTrace. */
void server_set_trace(struct server *server, const char *value);
