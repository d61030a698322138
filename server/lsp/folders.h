/* The server's set of workspace folders. */
#pragma once

#include "server/lsp/folder.h"

/* Opens those that `initialize` names. */
void folders_open_initial(struct server *server, json_t *params);
void folders_close_all(struct server *server);
/* After the client's settings have changed. */
void folders_configure(struct server *server);
void folders_follow_progress(struct server *server);

/* The extra roots follow the `roots` of the other folders: after the first, the second opens and closes them.
 */
void folders_note_change(struct server *server);
void folders_settle_roots(struct server *server);

/* Those that queries and buffers go to: all of them or, while there is none, the loose one. */
struct folder *const *folders_in_use(struct server *server, size_t *count);

/* workspace/didChangeWorkspaceFolders */
bool folders_on_change(struct server *server, json_t *params, struct error *error);
