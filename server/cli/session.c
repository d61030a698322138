#include "server/cli/session.h"

#include "index/base/file.h"
#include "index/base/path.h"
#include "protocol/uri.h"
#include "server/cli/terminal.h"

#include <unistd.h>

/* Work that is over this soon needs no progress bar. */
enum { QUIET_MILLISECONDS = 300 };

char *session_index_folder(const struct options *options, struct error *error) {
    const char *given = options->values[OPTION_INDEX_DIR];
    if (!given) {
        char *folder = path_user("XDG_CACHE_HOME", ".cache", "tagseek");
        if (!folder)
            error_format(error, ERROR_INVALID,
                         "there is no place for the index: set HOME or XDG_CACHE_HOME, or pass --index-dir");
        return folder;
    }
    char *current = *given == '/' ? string_copy("") : getcwd(NULL, 0),
         *folder = current ? path_join(current, given) : NULL;
    if (!folder)
        error_format_system(error, "find", "the current folder");
    free(current);
    return folder;
}

char *session_data_folder(void) {
    return path_user("XDG_DATA_HOME", ".local/share", "tagseek");
}

static bool is_root(const struct engine *engine, const char *folder) {
    static const char *const markers[] = {WORKSPACE_SETTINGS_NAME, ".git", ".hg", ".svn", ".jj"};
    bool found = engine_has_index(engine, folder);
    for (size_t i = 0; !found && i < COUNT_OF(markers); i++) {
        char *path = path_join(folder, markers[i]);
        found = access(path, F_OK) == 0;
        free(path);
    }
    return found;
}

static bool find_root(struct session *session, struct error *error) {
    const char *given = session->options->values[OPTION_ROOT];
    char *start = realpath(given ? given : ".", NULL);
    struct stat status;
    if (!start)
        return error_set_system(error, "use the folder", given ? given : ".");
    session->root = string_copy(start);
    while (!given && !is_root(session->engine, session->root)) {
        char *parent = path_parent(session->root);
        bool exhausted = string_equal(parent, "/");
        string_replace(&session->root, exhausted ? start : parent);
        free(parent);
        if (exhausted)
            break;
    }
    session->base = string_copy(path_below(session->root, start));
    free(start);
    return (stat(session->root, &status) == 0 && S_ISDIR(status.st_mode)) ||
           error_set(error, ERROR_INVALID, "%s is not a folder", given);
}

static void on_notice(void *context, enum severity severity, const char *text) {
    (void)context, (void)severity;
    terminal_complain(text);
}

static void on_progressed(void *context) {
    struct session *session = context;
    pthread_mutex_lock(&session->mutex);
    session->news++;
    pthread_cond_signal(&session->progressed);
    pthread_mutex_unlock(&session->mutex);
}

bool session_open(struct session *session, const struct options *options, struct error *error) {
    *session = (struct session){
        .options = options, .mutex = PTHREAD_MUTEX_INITIALIZER, .progressed = PTHREAD_COND_INITIALIZER};
    char *index_folder = session_index_folder(options, error), *data_folder = session_data_folder();
    session->engine = index_folder ? engine_create(index_folder, data_folder,
                                                   &(struct engine_observer){on_notice, NULL}, error)
                                   : NULL;
    free(index_folder);
    free(data_folder);
    if (!session->engine || !find_root(session, error))
        return false;
    struct layers layers = {0};
    layers_read_files(&layers, session->root, &session->problems);
    session->settings = layers_resolve(&layers);
    layers_release(&layers);
    session->workspace =
        workspace_open(session->engine, session->root, &session->settings.index,
                       &(struct workspace_observer){.progressed = on_progressed, .context = session}, error);
    return session->workspace;
}

void session_close(struct session *session) {
    workspace_close(session->workspace);
    engine_destroy(session->engine);
    settings_release(&session->settings);
    string_list_release(&session->problems);
    free(session->root);
    free(session->base);
}

static struct progress await_ticket(struct session *session, uint64_t ticket) {
    int64_t visible_from = clock_now() + QUIET_MILLISECONDS;
    for (;;) {
        struct progress progress = workspace_progress(session->workspace);
        bool finished = progress.finished >= ticket;
        if (clock_now() >= visible_from)
            terminal_show_progress(finished ? NULL : &progress);
        if (finished)
            return progress;
        pthread_mutex_lock(&session->mutex);
        while (!session->news)
            pthread_cond_wait(&session->progressed, &session->mutex);
        session->news = 0;
        pthread_mutex_unlock(&session->mutex);
    }
}

bool session_sync(struct session *session, struct error *error) {
    const char *const *given = session->options->values;
    if (given[OPTION_NO_SYNC] && !given[OPTION_REBUILD] && !given[OPTION_OPTIMIZE])
        return true;
    if (given[OPTION_REBUILD])
        workspace_rebuild(session->workspace);
    else if (!given[OPTION_NO_SYNC])
        workspace_touch(session->workspace, "");
    if (given[OPTION_OPTIMIZE])
        workspace_optimize(session->workspace);
    struct progress progress = await_ticket(session, workspace_ticket(session->workspace));
    session->ctags_missing = progress.ctags_missing;
    /* The engine's notice has given the cause. */
    return !progress.failure.code ||
           error_set(error, ERROR_FAILED, "the index could not be brought up to date");
}

struct source session_source(const struct session *session) {
    return (struct source){.workspace = session->workspace, .boosts = session->settings.boosts};
}

char *session_path(const struct session *session, const char *path) {
    struct buffer result = {0};
    char *base = string_copy(session->base);
    while (!path_below(base, path)) {
        char *parent = path_parent(base);
        free(base);
        base = parent;
        buffer_append_text(&result, "../");
    }
    buffer_append_text(&result, path_below(base, path));
    free(base);
    return buffer_detach(&result);
}

char *session_uri(const struct session *session, const char *path) {
    char *absolute = path_join(session->root, path), *uri = uri_join(NULL, absolute);
    free(absolute);
    return uri;
}

char *session_find(const struct session *session, const char *word, struct error *error) {
    char *base = path_join(session->root, session->base), *joined = path_join(*word == '/' ? "" : base, word);
    char *resolved = realpath(joined, NULL);
    if (!resolved)
        resolved = realpath(word, NULL);
    char *relative = resolved ? string_copy(path_below(session->root, resolved)) : NULL;
    if (!resolved)
        error_format_system(error, "find", word);
    else if (!relative)
        error_format(error, ERROR_INVALID, "%s is outside the workspace %s", word, session->root);
    free(resolved);
    free(joined);
    free(base);
    return relative;
}
