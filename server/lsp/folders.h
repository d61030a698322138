/* The server's set of workspace folders and extra roots: opening, closing and configuring them all. For the
 * loop thread. */
#pragma once

#include "server/lsp/folder.h"

/* Opens the folders that the params of `initialize` name. */
void folders_open_initial(struct server *server, json_t *params);
void folders_close_all(struct server *server);
/* Applies the client's settings to every folder, after they have changed. */
void folders_configure(struct server *server);
/* Calls folder_follow_progress() for every folder. */
void folders_follow_progress(struct server *server);

/* Opens and closes extra roots to match the `roots` setting, if that may have changed. */
void folders_settle_roots(struct server *server);

/* workspace/didChangeWorkspaceFolders */
bool folders_on_change(struct server *server, json_t *params, struct error *error);
