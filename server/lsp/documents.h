/* Text synchronization: keeps the documents that the editor has open, and passes their text and the editor's
 * file events on to the index. For the loop thread. */
#pragma once

#include "server/lsp/folder.h"

bool documents_on_open(struct server *server, json_t *params, struct error *error);
bool documents_on_change(struct server *server, json_t *params, struct error *error);
bool documents_on_save(struct server *server, json_t *params, struct error *error);
bool documents_on_close(struct server *server, json_t *params, struct error *error);
bool documents_on_watched_files(struct server *server, json_t *params, struct error *error);

/* The path, without links, of a TextDocumentIdentifier, for the caller to free; NULL if it is no local file.
 * `*text` becomes the editor's, or NULL if it is not open. */
char *documents_locate(struct server *server, json_t *identifier, const struct buffer **text);

/* Gives a newly opened folder the text of the open documents that lie in it. */
void documents_publish_all(struct server *server, struct folder *folder);
void documents_close_all(struct server *server);
/* LSP does not tell which document has the focus. This takes it to be the one that the latest textDocument/
 * message was about, unless that closed it. */
void documents_note_activity(struct server *server, const char *method, json_t *params);
