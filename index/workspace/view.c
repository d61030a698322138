/* Opens the views and snapshots that workspace.h declares. */
#include "index/base/os/path.h"
#include "index/settings/settings.h"
#include "index/store/db/meta.h"
#include "index/store/files.h"
#include "index/update/indexer.h"
#include "index/workspace/workspace.h"

#include <assert.h>

/* How long a query waits for ctags to get through the edited buffers. */
enum { ANALYSIS_MILLISECONDS = 3000 };
/* With up to this many changes pending, a view still counts as complete: they are no different from file
 * events that have yet to arrive. */
enum { EDITS_IN_FLIGHT = 64 };

/* If the error is damage, asks the indexing thread to replace `generation`. Always returns false. */
static bool report_damage(struct workspace *workspace, const char *generation, const struct error *error) {
    if (error->code == ERROR_DAMAGED) {
        indexer_lock(workspace->indexer);
        string_replace(&workspace->indexer->damaged_generation, generation);
        indexer_unlock(workspace->indexer);
    }
    return false;
}

bool workspace_open_snapshot(struct workspace *workspace, struct snapshot *snapshot, struct error *error) {
    *snapshot = (struct snapshot){0};
    if (!workspace->readers || snapshot_open(snapshot, workspace->readers, error))
        return true;
    char *generation = index_dir_current(workspace->index_dir);
    /* Try once more: the generation may have been replaced just now, because it was found damaged. */
    bool done =
        snapshot_open(snapshot, workspace->readers, error) || report_damage(workspace, generation, error);
    free(generation);
    return done;
}

bool workspace_close_snapshot(struct workspace *workspace, struct snapshot *snapshot, struct error *error) {
    char *generation = snapshot->database ? string_copy(snapshot->database->folder) : NULL;
    bool done = snapshot_close(snapshot, error) || report_damage(workspace, generation, error);
    free(generation);
    return done;
}

/* Whether the index has the files that our settings choose. If another process has indexed by other settings,
 * asks for a scan. */
static bool has_our_files(struct workspace *workspace, struct database *database,
                          const struct progress *progress) {
    pthread_mutex_lock(&workspace->indexer->mutex);
    int64_t scope = index_settings_scope(&workspace->indexer->settings);
    pthread_mutex_unlock(&workspace->indexer->mutex);
    bool is_ours = database && meta_get(database, META_SCOPE) == scope;
    if (!is_ours && progress->reconciled && progress->stage == STAGE_IDLE && !progress->failure.code)
        workspace_ticket(workspace);
    return is_ours && !meta_get(database, META_EXCEEDED_FILE_LIMIT);
}

static bool view_open(struct view *view, struct workspace *workspace, const atomic_bool *cancel,
                      struct error *error) {
    /* Read the progress before taking the snapshot, so that the snapshot has all that the progress reports as
     * done. */
    struct progress progress = workspace_progress(workspace);
    *view = (struct view){.workspace = workspace};
    if (!workspace_open_snapshot(workspace, &view->snapshot, error))
        return false;
    struct database *database = view->snapshot.database;
    bool behind = progress.failure.code || (progress.stage != STAGE_IDLE && !progress.rebuilding &&
                                            (!progress.reconciled || progress.pending > EDITS_IN_FLIGHT));
    view->complete = !workspace->root || (has_our_files(workspace, database, &progress) && !behind);
    if (database)
        database_cancel_on(database, cancel);
    view->acquired = overlay_acquire_buffers(workspace->overlay);
    struct file_place *places = memory_allocate(view->acquired.count, sizeof *places);
    for (size_t i = 0; i < view->acquired.count; i++) {
        if (database)
            files_find(database, view->acquired.items[i]->path, &places[i]);
        if (places[i].hash != view->acquired.items[i]->hash)
            overlay_analyze(view->acquired.items[i]);
    }
    int64_t deadline = clock_now() + ANALYSIS_MILLISECONDS;
    for (size_t i = 0; i < view->acquired.count; i++) {
        struct unsaved_buffer *unsaved_buffer = view->acquired.items[i];
        if (places[i].hash == unsaved_buffer->hash)
            continue;
        if (!overlay_await(unsaved_buffer, deadline, cancel)) {
            view->complete = false;
        } else if (unsaved_buffer->admitted) {
            vector_push(&view->unsaved_buffers, unsaved_buffer);
            vector_push(&view->replaced, places[i].id);
            snapshot_hide(&view->snapshot, places[i].segment, places[i].slot);
        }
    }
    free(places);
    return true;
}

static bool view_close(struct view *view, struct error *error) {
    overlay_release_buffers(view->workspace->overlay, &view->acquired);
    vector_release(&view->unsaved_buffers);
    vector_release(&view->replaced);
    return workspace_close_snapshot(view->workspace, &view->snapshot, error);
}

struct view *views_open(const struct source *sources, size_t count, const atomic_bool *cancel,
                        struct error *error) {
    struct view *views = memory_allocate(count, sizeof *views);
    for (size_t i = 0; i < count; i++) {
        if (!view_open(&views[i], sources[i].workspace, cancel, error)) {
            views_close(views, i, &(struct error){0});
            return NULL;
        }
    }
    return views;
}

bool views_close(struct view *views, size_t count, struct error *error) {
    bool done = true;
    for (size_t i = 0; i < count; i++)
        done &= view_close(&views[i], error);
    free(views);
    return done;
}

struct graph *view_graph(const struct view *view) {
    struct graph *graph = graph_create(view->snapshot.database);
    for (size_t i = 0; i < view->unsaved_buffers.count; i++)
        graph_add_unsaved_buffer(graph, view->unsaved_buffers.items[i]->path,
                                 &view->unsaved_buffers.items[i]->analysis, true);
    return graph;
}

bool view_is_overlaid(const struct view *views, size_t count, size_t index, const char *path) {
    assert(index < count);
    const char *root = views[index].workspace->root;
    for (size_t other = 0; root && other < count; other++) {
        const char *other_root = views[other].workspace->root,
                   *inner = other != index && other_root ? path_below(root, other_root) : NULL;
        if (inner && (*inner || other < index) && (!path || path_below(inner, path)))
            return true;
    }
    return false;
}
