/* The places that settings come from. Each is a layer: a JSON object of values that are known to be good.
 * A faulty value is reported, and the layer keeps its last good value for that key. */
#pragma once

#include "server/settings/settings.h"

/* A later layer overrides an earlier one. */
enum layer { LAYER_USER, LAYER_WORKSPACE, LAYER_INITIALIZATION, LAYER_CLIENT, LAYER_COUNT };

/* Zeroed, all are empty. */
struct layers {
    json_t *values[LAYER_COUNT];
};

/* The user's config.json, for the caller to free; NULL without a home folder. */
char *layers_user_path(void);
/* Reads the user's file and, unless `root` is NULL, the workspace's. Adds what is wrong to `problems`. */
void layers_read_files(struct layers *layers, const char *root, string_list *problems);
/* Takes what a client sent, bare or under "tagseek". `origin` names it in `problems`. */
void layers_take(struct layers *layers, enum layer layer, json_t *value, const char *origin,
                 string_list *problems);
/* Whether a client's settings, which may be meant for other servers, have any for us. */
bool layers_concern_us(json_t *value);

struct settings layers_resolve(const struct layers *layers, const char *root);
void layers_release(struct layers *layers);
