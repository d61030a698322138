/* Routes each message to its handler, by the rules of the lifecycle. */
#pragma once

#include "server/lsp/server.h"

void dispatch(struct server *server, const char *body, size_t length);

/* The names that workspace/executeCommand takes. */
json_t *dispatch_list_commands(void);
