/* What one command works on: the workspace around the current folder, its settings, its extra roots and the
 * engine. For the main thread. */
#pragma once

#include "server/cli/options.h"
#include "server/present/places.h"
#include "server/settings/layers.h"
#include "server/watch/vouch_client.h"

struct session {
    const struct options *options;
    char *index_folder, *root;
    char *base; /* the folder that printed paths are relative to, itself relative to the root */
    bool is_base_ignored;
    struct settings settings;
    string_list problems; /* in the settings files */
    struct engine *engine;
    struct workspace *workspace;
    VECTOR(struct source) sources; /* the workspace, and then the extra roots */
    string_list roots, uris;       /* of each source */
    bool ctags_missing;
    struct voucher voucher; /* who was last asked to vouch for the workspace */
    bool must_walk;         /* set it to keep session_sync() from asking */
    /* Private. */
    VECTOR(struct index_settings) index_settings; /* of each source */
    pthread_mutex_t mutex;
    pthread_cond_t progressed;
    unsigned news;
    int64_t began;
};

/* Where indexes live, for the caller to free. */
char *session_index_folder(const struct options *options, struct error *error);

/* Where saved searches live, for the caller to free; NULL without a home folder. */
char *session_data_folder(void);

/* Close the session even after a failure. */
bool session_open(struct session *session, const struct options *options, struct error *error);
/* Closes the sources and the engine early. The paths and the settings stay valid until session_close(). */
void session_close_engine(struct session *session);
void session_close(struct session *session);
/* Brings the index up to date as the options ask, with a progress bar. A source that a watching process
 * vouches for is not walked. */
bool session_sync(struct session *session, struct error *error);
/* After a query has met damage: waits for the new index. */
bool session_await_rebuild(struct session *session, struct error *error);

struct uri_base session_base(const struct session *session, size_t source);
/* A result's path as it is printed, and its URI. The caller frees them. */
char *session_path(const struct session *session, size_t source, const char *path);
char *session_uri(const struct session *session, size_t source, const char *path);
/* The root-relative path of a file or folder that the user names. */
char *session_find(const struct session *session, const char *word, struct error *error);
