/* Opens and closes a workspace. This sits above the queries, because it hands the indexing thread the stage
 * that refreshes prepared results, and that stage runs queries. */
#include "index/saved/refresh.h"
#include "index/store/cache/stand_in.h"
#include "index/store/migrate.h"
#include "index/update/indexer_thread.h"
#include "index/workspace/workspace.h"

struct workspace *workspace_open(struct engine *engine, const char *root,
                                 const struct index_settings *settings,
                                 const struct workspace_observer *observer, struct error *error) {
    struct workspace *workspace = memory_allocate(1, sizeof *workspace);
    workspace->root = string_copy(root);
    workspace->index_dir = root ? index_dir_path(engine_index_folder(engine), root) : NULL;
    workspace->readers = root ? readers_create(workspace->index_dir) : NULL;
    workspace->overlay = overlay_create(engine, workspace->root, workspace->readers, settings);
    workspace->engine = engine;
    workspace->observer = *observer;
    workspace->announced_change = -1;
    order_cache_init(&workspace->order);
    if (!root)
        return workspace;
    index_migrate(workspace->index_dir, root);
    char *warning = stand_in_reason(engine_index_folder(engine));
    if (warning)
        engine_notice(engine, SEVERITY_WARNING, warning);
    free(warning);
    workspace->data_folder =
        engine_data_folder(engine) ? index_dir_named_after(engine_data_folder(engine), root) : NULL;
    workspace->indexer =
        indexer_start(engine, workspace->root, workspace->index_dir, workspace->readers, settings, observer,
                      (struct final_stage){refresh_prepared, workspace}, error);
    if (workspace->indexer)
        return workspace;
    workspace_close(workspace);
    return NULL;
}

void workspace_close(struct workspace *workspace) {
    if (!workspace)
        return;
    indexer_stop(workspace->indexer);
    overlay_destroy(workspace->overlay);
    readers_destroy(workspace->readers);
    order_cache_release(&workspace->order);
    free(workspace->data_folder);
    free(workspace->index_dir);
    free(workspace->root);
    free(workspace);
}
