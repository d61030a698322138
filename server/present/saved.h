/* Saved searches as JSON, for the requests and the command alike. Each of these blocks. */
#pragma once

#include "index/tagseek.h"
#include "server/present/places.h"

#include <jansson.h>

/* Appends {name?, query, total?, folder} for each. `uri` is the workspace's. */
void saved_append_json(json_t *list, const struct saved_searches *searches, const char *uri);
/* Appends such an object, with `uris` and `history`, if the workspace has a search of this name. */
bool saved_append_details(json_t *list, struct workspace *workspace, const char *uri, const char *name,
                          struct error *error);
json_t *saved_uris(const string_list *paths, struct uri_base base);
