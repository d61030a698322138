/* What `tagseek watch` and `tagseek mcp` run on: an event loop, an engine, and the live roots of one
 * workspace. Warnings go to stderr. For the loop thread. */
#pragma once

#include "server/watch/live_root.h"

/* The paths are absolute, and borrowed. `data_folder` may be NULL. */
struct host_paths {
    const char *index_folder, *data_folder, *root;
};

struct host_options {
    struct host_paths paths;
    const char *command;
    bool with_extra_roots;
    void (*warn)(const char *text); /* called on any thread */
    /* The first two are optional. */
    void (*progressed)(void *context);
    void (*vouched)(void *context);
    void (*exiting)(void *context); /* the owner has to close its handles, and end its queries */
    void *context;
};

struct host {
    uv_loop_t loop;
    struct live_root *workspace; /* valid until the host is exiting and has no queries */
    size_t queries;              /* the owner counts those under way; call host_wake() after the last */
    bool is_exiting;
    /* Private. */
    struct host_options options;
    struct engine *engine;
    VECTOR(struct live_root *) extra_roots;
    size_t open_roots;
    bool roots_may_differ;
    string_list warnings; /* the faults in settings that have been reported */
    uv_async_t wake;
    uv_signal_t signals[3];
};

/* Starts indexing. After a failure the host is exiting, and `exiting` is not called. Call host_run() in
 * either case. */
bool host_open(struct host *host, const struct host_options *options, struct error *error);
/* Runs the loop until host_exit(), SIGTERM, SIGINT or SIGHUP, and then releases the host. */
void host_run(struct host *host);
void host_wake(struct host *host);
void host_exit(struct host *host);
