#include "server/watch/host.h"

enum { MAX_WARNINGS = 100 };

/* A live root, with what its callbacks need. */
struct hosted_root {
    struct live_root live; /* first, so that either pointer can be made from the other */
    struct host *host;
};

static void warn_once(struct host *host, const char *text) {
    if (host->warnings.count >= MAX_WARNINGS || string_list_has(&host->warnings, text))
        return;
    string_list_add(&host->warnings, text);
    host->options.warn(text);
}

static void on_notice(void *host, enum severity severity, const char *text) {
    (void)severity;
    ((struct host *)host)->options.warn(text);
}

static void on_warning(void *root, const char *text) {
    warn_once(((struct hosted_root *)root)->host, text);
}

static void on_configured(void *root, string_list *problems) {
    struct host *host = ((struct hosted_root *)root)->host;
    for (size_t i = 0; i < problems->count; i++)
        warn_once(host, problems->items[i]);
    string_list_release(problems);
    host->roots_may_differ = host->options.with_extra_roots;
    host_wake(host);
}

static void on_vouched(void *root) {
    const struct host_options *options = &((struct hosted_root *)root)->host->options;
    if (options->vouched)
        options->vouched(options->context);
}

static void on_root_closed(void *root) {
    struct host *host = ((struct hosted_root *)root)->host;
    free(root);
    host->open_roots--;
    host_wake(host);
}

static void close_root(struct live_root *live) {
    live_root_stop(live);
    live_root_close(live);
}

static struct live_root *open_root(struct host *host, const char *path, const char *given,
                                   struct error *error) {
    struct hosted_root *root = memory_allocate(1, sizeof *root);
    root->host = host;
    host->open_roots++;
    struct live_host live_host = {.loop = &host->loop,
                                  .engine = host->engine,
                                  .index_folder = host->options.paths.index_folder,
                                  .command = host->options.command,
                                  .wake = &host->wake,
                                  .warn = on_warning,
                                  .configured = on_configured,
                                  .vouched = on_vouched,
                                  .closed = on_root_closed,
                                  .context = root};
    if (live_root_open(&root->live, &live_host, path, given, error))
        return &root->live;
    close_root(&root->live);
    return NULL;
}

static void add_extra_root(struct host *host, const char *given) {
    for (size_t i = 0; i < host->extra_roots.count; i++)
        if (string_equal(host->extra_roots.items[i]->given, given))
            return;
    struct index_settings settings = index_settings_default();
    struct error error;
    char *path = engine_prepare_root(host->engine, given, &settings, &error);
    /* Commands, too, pass over an extra root that is the workspace itself. */
    if (!string_equal(path, host->workspace->root)) {
        struct live_root *live = path ? open_root(host, path, given, &error) : NULL;
        if (live)
            vector_push(&host->extra_roots, live);
        else
            warn_once(host, error.message);
    }
    index_settings_release(&settings);
    free(path);
}

static void settle_extra_roots(struct host *host, const string_list *wanted) {
    for (size_t i = host->extra_roots.count; i-- > 0;) {
        if (string_list_has(wanted, host->extra_roots.items[i]->given))
            continue;
        close_root(host->extra_roots.items[i]);
        host->extra_roots.items[i] = host->extra_roots.items[--host->extra_roots.count];
    }
    for (size_t i = 0; i < wanted->count; i++)
        add_extra_root(host, wanted->items[i]);
    host->roots_may_differ = false;
}

static void continue_exit(struct host *host) {
    if (host->workspace && !host->queries) {
        live_root_close(host->workspace);
        host->workspace = NULL;
    }
    if (!host->open_roots)
        uv_close((uv_handle_t *)&host->wake, NULL);
}

static void on_wake(uv_async_t *wake) {
    struct host *host = wake->data;
    if (host->is_exiting) {
        continue_exit(host);
        return;
    }
    if (host->roots_may_differ)
        settle_extra_roots(host, &host->workspace->settings.roots);
    live_root_follow_progress(host->workspace);
    for (size_t i = 0; i < host->extra_roots.count; i++)
        live_root_follow_progress(host->extra_roots.items[i]);
    if (host->options.progressed)
        host->options.progressed(host->options.context);
}

void host_wake(struct host *host) {
    uv_async_send(&host->wake);
}

void host_exit(struct host *host) {
    if (host->is_exiting)
        return;
    host->is_exiting = true;
    for (size_t i = 0; i < COUNT_OF(host->signals); i++)
        uv_unref((uv_handle_t *)&host->signals[i]);
    settle_extra_roots(host, &(string_list){0});
    if (host->workspace) {
        live_root_stop(host->workspace);
        host->options.exiting(host->options.context);
    }
    host_wake(host);
}

static void on_signal(uv_signal_t *signal, int number) {
    (void)number;
    host_exit(signal->data);
}

bool host_open(struct host *host, const struct host_options *options, struct error *error) {
    static const int numbers[COUNT_OF(host->signals)] = {SIGTERM, SIGINT, SIGHUP};
    *host = (struct host){.options = *options};
    /* jansson seeds its hash tables on first use, which must not be a race between threads. */
    json_object_seed(0);
    if (uv_loop_init(&host->loop) != 0 || uv_async_init(&host->loop, &host->wake, on_wake) != 0)
        return error_set(error, ERROR_FAILED, "cannot start an event loop");
    host->wake.data = host;
    signal(SIGPIPE, SIG_IGN);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        /* nohup has SIGHUP ignored. */
        struct sigaction inherited;
        sigaction(numbers[i], NULL, &inherited);
        uv_signal_init(&host->loop, &host->signals[i]);
        host->signals[i].data = host;
        if (numbers[i] != SIGHUP || inherited.sa_handler != SIG_IGN)
            uv_signal_start(&host->signals[i], on_signal, numbers[i]);
    }
    host->engine = engine_create(options->paths.index_folder, options->paths.data_folder,
                                 &(struct engine_observer){on_notice, host}, error);
    host->workspace = host->engine ? open_root(host, options->paths.root, NULL, error) : NULL;
    if (!host->workspace)
        host_exit(host);
    return host->workspace;
}

void host_run(struct host *host) {
    if (!host->wake.data)
        return;
    uv_run(&host->loop, UV_RUN_DEFAULT);
    engine_destroy(host->engine);
    /* The signals are caught until now, so that a second one cannot cut the exit short. */
    for (size_t i = 0; i < COUNT_OF(host->signals); i++)
        uv_close((uv_handle_t *)&host->signals[i], NULL);
    uv_run(&host->loop, UV_RUN_DEFAULT);
    uv_loop_close(&host->loop);
    vector_release(&host->extra_roots);
    string_list_release(&host->warnings);
}
