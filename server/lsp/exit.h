/* Ends the language server: closes everything that keeps the libuv loop running. For the loop thread. */
#pragma once

#include "server/lsp/server.h"

/* Stops reading, cancels the calls and closes the folders. The process will exit with `status`. */
void server_exit(struct server *server, int status);
/* Call whenever the loop is woken. After server_exit(), once the last call and folder have ended, it
 * destroys the engine and closes the last handle. */
void server_finish_exit(struct server *server);
