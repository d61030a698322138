/* The handlers of requests. Each sees to it that the request is answered, or fails with an error that
 * blames its params. `id` and `params` are borrowed; `params` is an object or NULL. */
#pragma once

#include "server/lsp/server.h"

typedef bool request_handler(struct server *server, json_t *id, json_t *params, struct error *error);
typedef bool notification_handler(struct server *server, json_t *params, struct error *error);

/* lifecycle.c */
request_handler handle_initialize, handle_shutdown;
notification_handler handle_initialized, handle_configuration, handle_set_trace, handle_cancel;
void handle_response(struct server *server, const struct rpc_message *message);

/* symbols.c */
request_handler handle_workspace_symbol, handle_symbols;

/* navigation.c */
request_handler handle_definition, handle_declaration, handle_references, handle_highlight, handle_outline,
    handle_hover, handle_completion;

/* dependencies.c */
request_handler handle_dependencies;

/* search.c */
request_handler handle_search;

/* grep.c */
request_handler handle_grep;

/* saved.c */
request_handler handle_saved_add, handle_saved_remove, handle_saved_list, handle_saved_show, handle_prepared;

/* find.c */
request_handler handle_find;

/* picks.c */
notification_handler handle_picked;
request_handler handle_picked_command;

/* indexing.c */
request_handler handle_sync, handle_rebuild, handle_status;
