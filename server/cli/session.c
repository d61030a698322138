#include "server/cli/session.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "protocol/uri.h"
#include "server/cli/terminal.h"

#include <unistd.h>

/* Work that is over this soon needs no progress bar. */
enum { QUIET_MILLISECONDS = 300 };

static char *preferred_index_folder(const struct options *options, struct error *error) {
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

static bool has_index_for(const char *index_folder, const struct options *options) {
    char *start = realpath(options->values[OPTION_ROOT] ? options->values[OPTION_ROOT] : ".", NULL),
         *root = start ? indexed_root_above(index_folder, start) : NULL;
    bool found = root;
    free(root);
    free(start);
    return found;
}

char *session_index_folder(const struct options *options, struct error *error) {
    char *preferred = preferred_index_folder(options, error);
    if (!preferred || string_equal(options->command, "indexes"))
        return preferred;
    char *chosen = index_folder_choose(preferred);
    /* A command that only reads can do so in a folder that takes no writes. */
    if (options->values[OPTION_NO_SYNC] && !options->values[OPTION_REBUILD] &&
        !options->values[OPTION_OPTIMIZE] && !options->values[OPTION_IMPORT] &&
        !string_equal(chosen, preferred) && !has_index_for(chosen, options) &&
        has_index_for(preferred, options))
        string_replace(&chosen, preferred);
    free(preferred);
    return chosen;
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
    terminal_warn(text);
}

static void on_progressed(void *context) {
    struct session *session = context;
    pthread_mutex_lock(&session->mutex);
    session->news++;
    pthread_cond_signal(&session->progressed);
    pthread_mutex_unlock(&session->mutex);
}

static struct workspace *add_source(struct session *session, const char *root,
                                    const struct index_settings *settings, struct error *error) {
    struct source source = {workspace_open(session->engine, root, settings,
                                           &(struct workspace_observer){.progressed = on_progressed,
                                                                        .context = session,
                                                                        .reports_full_disk = true},
                                           error),
                            session->settings.boosts,
                            {0},
                            session->settings.remembers_picks};
    source.boosts.outside = session->sources.count;
    if (source.workspace) {
        vector_push(&session->sources, source);
        vector_push(&session->index_settings, index_settings_copy(settings));
        string_list_add(&session->roots, root);
        vector_push(&session->uris, uri_join(NULL, root));
    }
    return source.workspace;
}

static void add_extra_root(struct session *session, const struct layers *layers, const char *given) {
    /* As in the server, the workspace's own settings file does not apply to an extra root. */
    struct settings settings =
        layers_resolve(&(struct layers){.values[LAYER_USER] = layers->values[LAYER_USER]}, NULL);
    struct error error;
    char *root = engine_prepare_root(session->engine, given, &settings.index, &error);
    if (!root ||
        (!string_list_has(&session->roots, root) && !add_source(session, root, &settings.index, &error)))
        string_list_add(&session->problems, error.message);
    free(root);
    settings_release(&settings);
}

static void resolve_settings(struct session *session, struct layers *layers) {
    layers_read_files(layers, session->root, &session->problems);
    session->settings = layers_resolve(layers, session->root);
}

/* A home folder that ignores the current one is no workspace of it, so that becomes its own. Within a
 * project, the user may be in a build folder and still mean the project. */
static void check_current_folder(struct session *session, struct layers *layers) {
    bool is_home = path_holds_home(session->root);
    char *rule = *session->base
                     ? workspace_rule_against(session->root, &session->settings.index, session->base, is_home)
                     : NULL;
    if (rule && is_home) {
        char *current = path_join(session->root, session->base);
        free(session->root);
        session->root = current;
        string_replace(&session->base, "");
        settings_release(&session->settings);
        string_list_release(&session->problems);
        layers_release(layers);
        *layers = (struct layers){0};
        resolve_settings(session, layers);
    } else if (rule && !string_among_exactly("why grep", session->options->command,
                                             strlen(session->options->command))) {
        char *text =
            string_format("the current folder is not searched, as %s. Pass --root . to search it", rule);
        terminal_warn(text);
        free(text);
    }
    session->is_base_ignored = rule && !is_home;
    free(rule);
}

bool session_open(struct session *session, const struct options *options, struct error *error) {
    *session = (struct session){.options = options,
                                .began = clock_wall(),
                                .mutex = PTHREAD_MUTEX_INITIALIZER,
                                .progressed = PTHREAD_COND_INITIALIZER};
    char *index_folder = session_index_folder(options, error), *data_folder = session_data_folder();
    session->index_folder = index_folder;
    session->voucher.outcome = VOUCH_NOBODY;
    session->engine = index_folder ? engine_create(index_folder, data_folder,
                                                   &(struct engine_observer){on_notice, NULL}, error)
                                   : NULL;
    free(data_folder);
    if (!session->engine || !find_root(session, error))
        return false;
    struct layers layers = {0};
    resolve_settings(session, &layers);
    check_current_folder(session, &layers);
    session->workspace = add_source(session, session->root, &session->settings.index, error);
    for (size_t i = 0; session->workspace && i < session->settings.roots.count; i++)
        add_extra_root(session, &layers, session->settings.roots.items[i]);
    layers_release(&layers);
    return session->workspace;
}

void session_close_engine(struct session *session) {
    for (size_t i = 0; i < session->sources.count; i++) {
        workspace_close(session->sources.items[i].workspace);
        index_settings_release(&session->index_settings.items[i]);
    }
    vector_release(&session->index_settings);
    if (session->workspace)
        engine_trim_copies(session->engine, session->settings.query.copies_size, session->began);
    vector_release(&session->sources);
    string_list_release(&session->roots);
    string_list_release(&session->uris);
    engine_destroy(session->engine);
    session->engine = NULL;
    session->workspace = NULL;
}

void session_close(struct session *session) {
    session_close_engine(session);
    settings_release(&session->settings);
    string_list_release(&session->problems);
    free(session->root);
    free(session->base);
    free(session->index_folder);
}

static struct progress await_ticket(struct session *session, struct workspace *workspace, uint64_t ticket) {
    int64_t visible_from = clock_now() + QUIET_MILLISECONDS;
    for (;;) {
        struct progress progress = workspace_progress(workspace);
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

/* Waits until every source has done the indexing that was asked of it. `is_vouched` may be NULL. */
static bool await_sources(struct session *session, const bool *is_vouched, struct error *error) {
    bool done = true;
    for (size_t i = 0; i < session->sources.count; i++) {
        if (is_vouched && is_vouched[i])
            continue;
        struct workspace *workspace = session->sources.items[i].workspace;
        struct progress progress = await_ticket(session, workspace, workspace_ticket(workspace));
        session->ctags_missing |= progress.ctags_missing;
        done &= !progress.failure.code;
        if (progress.failure.is_out_of_space) {
            *error = progress.failure;
            return false;
        }
    }
    /* The engine's notice has given the cause. */
    return done || error_set(error, ERROR_FAILED, "the index could not be brought up to date");
}

static bool ask_voucher(struct session *session, size_t source) {
    struct voucher voucher = vouch_sync(session->index_folder, session->roots.items[source],
                                        &session->index_settings.items[source]);
    if (!source)
        session->voucher = voucher;
    return voucher.outcome == VOUCHED;
}

bool session_sync(struct session *session, struct error *error) {
    const char *const *given = session->options->values;
    if (given[OPTION_IMPORT] && !workspace_import(session->workspace, given[OPTION_IMPORT], error))
        return false;
    if (given[OPTION_NO_SYNC] && !given[OPTION_REBUILD] && !given[OPTION_OPTIMIZE])
        return true;
    bool *is_vouched = memory_allocate(session->sources.count, sizeof *is_vouched);
    for (size_t i = 0; i < session->sources.count; i++) {
        struct workspace *workspace = session->sources.items[i].workspace;
        is_vouched[i] = !session->must_walk && ask_voucher(session, i);
        if (is_vouched[i])
            continue;
        if (given[OPTION_REBUILD])
            workspace_rebuild(workspace);
        else if (!given[OPTION_NO_SYNC])
            workspace_touch(workspace, "");
        if (given[OPTION_OPTIMIZE])
            workspace_optimize(workspace);
    }
    bool done = await_sources(session, is_vouched, error);
    free(is_vouched);
    return done;
}

bool session_await_rebuild(struct session *session, struct error *error) {
    return await_sources(session, NULL, error);
}

struct uri_base session_base(const struct session *session, size_t source) {
    return (struct uri_base){session->sources.items[source].workspace, session->uris.items[source]};
}

char *session_path(const struct session *session, size_t source, const char *path) {
    char *copy = workspace_copy_of(session->sources.items[source].workspace, path);
    if (copy || source)
        return copy ? copy : path_join(session->roots.items[source], path);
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

char *session_uri(const struct session *session, size_t source, const char *path) {
    return result_uri(session_base(session, source), path);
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
