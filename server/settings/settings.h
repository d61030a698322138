/* Settings: what they are, and how a JSON object sets them. docs/settings.md describes each. */
#pragma once

#include "index/tagseek.h"

#include <jansson.h>

#define WORKSPACE_SETTINGS_NAME ".tagseek.json"

enum { MAX_SYMBOLS = 100000 }; /* in one answer of the server */

struct query_settings {
    int64_t symbol_limit, search_limit, lines_per_file, copies_size;
    enum scorer scorer;
};

enum provider {
    PROVIDER_WORKSPACE_SYMBOL,
    PROVIDER_DEFINITION,
    PROVIDER_DECLARATION,
    PROVIDER_REFERENCES,
    PROVIDER_DOCUMENT_HIGHLIGHT,
    PROVIDER_DOCUMENT_SYMBOL,
    PROVIDER_HOVER,
    PROVIDER_COMPLETION,
    PROVIDER_COUNT
};

/* Each provider's key in the `providers` setting. With "Provider" appended, it is the key in the server's
 * capabilities. */
extern const char *const provider_names[PROVIDER_COUNT];

struct settings {
    struct index_settings index;
    struct boosts boosts;
    string_list roots;
    struct query_settings query;
    bool watch, auto_watch, remembers_picks;
    int64_t watch_idle_timeout; /* seconds */
    double poll_interval;       /* seconds; while watching, the index's refresh_interval takes its place */
    struct language_choice providers[PROVIDER_COUNT];
};

struct settings settings_default(void);
/* Makes the defaults modest for a home folder or one above it, which is mostly opened by mistake. */
void settings_fit_root(struct settings *settings, const char *root);
void settings_release(struct settings *settings);

bool settings_has_key(const char *key);
/* A workspace's own file is not `trusted`. A failure leaves the settings usable, and its message says
 * what is wrong with the key, without naming it. */
bool settings_set(struct settings *settings, const char *key, json_t *value, bool trusted,
                  struct error *error);
