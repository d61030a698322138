/* Routes each JSON-RPC message to its handler, and refuses those that LSP's lifecycle does not allow yet, or
 * any more. For the loop thread. */
#pragma once

#include "server/lsp/server.h"

void dispatch(struct server *server, const char *body, size_t length);

/* The names that workspace/executeCommand takes. */
json_t *dispatch_list_commands(void);
