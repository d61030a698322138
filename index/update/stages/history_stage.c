/* The history stage: stores the commits of the version control log, for history: and author:. */
#include "index/engine/engine.h"
#include "index/saved/tables/prepared.h"
#include "index/source/history/history.h"
#include "index/store/db/meta.h"
#include "index/store/docs/commits.h"
#include "index/update/stages/update.h"

/* How long the stage works before it commits and may give way. Stored commits are not read again. */
enum { SLICE_MILLISECONDS = 100 };

struct stage_state {
    const struct update *update;
    struct table keys; /* the keys of all the commits that the log has now */
    struct arena arena;
    size_t added; /* commits stored so far */
    int64_t slice_end;
    struct error failure;
};

static void on_consulting(void *context, const char *file) {
    const struct tree *tree = ((struct stage_state *)context)->update->tree;
    if (tree->following)
        tree->following(tree->context, file);
}

static bool accepts(void *context, const char *key) {
    struct stage_state *state = context;
    table_put(&state->keys, arena_copy_text(&state->arena, key), strlen(key), state);
    return !commits_have(state->update->database, key);
}

static bool take(void *context, const struct commit *commit, const struct buffer *paths) {
    struct stage_state *state = context;
    const struct update *update = state->update;
    commits_add(update->database, commit, paths);
    state->added++;
    if (clock_now() < state->slice_end)
        return true;
    bool goes_on = database_end(update->database, &state->failure) &&
                   update->proceed(update->context, STAGE_HISTORY, state->keys.count, 0);
    database_begin(update->database, DATABASE_WRITE);
    state->slice_end = clock_now() + SLICE_MILLISECONDS;
    return goes_on;
}

bool update_history(const struct update *update, struct error *error) {
    struct database *database = update->database;
    struct stage_state state = {.update = update, .slice_end = clock_now() + SLICE_MILLISECONDS};
    struct history_request request = {update->tree->root,
                                      update->settings->origin ? 0 : update->settings->history_depth,
                                      update->settings->history_from_servers,
                                      update->cancel,
                                      on_consulting,
                                      accepts,
                                      take,
                                      &state};
    int64_t began = clock_now();
    int64_t wanted = history_state(&request);
    if ((meta_get(database, META_HISTORY) | 1) == wanted)
        return database_end(database, error);
    database_begin(database, DATABASE_WRITE);
    meta_set(database, META_HISTORY, 0);
    prepared_remove_historical(database);
    struct error problem = {0};
    bool is_read = history_read(&request, &problem), is_over = is_read || problem.code != ERROR_CANCELLED;
    if (is_read)
        commits_keep_only(database, &state.keys);
    /* Record even a failed read: a log that cannot be read must not hold up the round, nor be tried at every
     * save. */
    if (is_over)
        meta_set(database, META_HISTORY, is_read ? wanted : wanted & ~1);
    if (is_over && !is_read && problem.code != ERROR_INVALID) {
        char *text = string_format("Cannot read the history of %s: %s", request.root, problem.message);
        engine_notice(update->engine, SEVERITY_WARNING, text);
        free(text);
    }
    update_log_stage(update, "history", state.added, "commits", began);
    table_release(&state.keys);
    arena_release(&state.arena);
    if (!database_end(database, error))
        return false;
    *error = state.failure.code ? state.failure : problem;
    return is_over;
}
