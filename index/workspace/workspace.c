/* Passes requests on to a workspace's indexing thread and its overlay, and reads its progress. */
#include "index/workspace/workspace.h"

#include "index/settings/settings.h"
#include "index/source/ignore.h"
#include "index/update/indexer.h"

static void request_work(struct workspace *workspace, struct pending_work pending_work, bool restart) {
    struct indexer *indexer = workspace->indexer;
    if (indexer) {
        indexer_lock(indexer);
        pending_work_absorb(&indexer->pending_work, &pending_work);
        indexer->restart |= restart;
        indexer_unlock(indexer);
    }
    pending_work_release(&pending_work);
}

void workspace_configure(struct workspace *workspace, const struct index_settings *settings) {
    struct indexer *indexer = workspace->indexer;
    bool same = false;
    if (indexer) {
        indexer_lock(indexer);
        same = index_settings_equal(&indexer->settings, settings);
        index_settings_release(&indexer->settings);
        indexer->settings = index_settings_copy(settings);
        indexer_unlock(indexer);
    }
    if (!same) {
        overlay_reset(workspace->overlay, settings);
        request_work(workspace, (struct pending_work){.scan_all = true}, true);
    }
}

void workspace_touch(struct workspace *workspace, const char *path) {
    struct pending_work pending_work = {0};
    pending_work_touch(&pending_work, path);
    request_work(workspace, pending_work, false);
}

void workspace_rescan(struct workspace *workspace) {
    overlay_reset(workspace->overlay, NULL);
    request_work(workspace, (struct pending_work){.scan_all = true}, true);
}

bool workspace_rules_depend_on(const char *name) {
    return ignore_depends_on(name);
}

void workspace_rebuild(struct workspace *workspace) {
    request_work(workspace, (struct pending_work){.rebuild = true}, true);
}

void workspace_optimize(struct workspace *workspace) {
    request_work(workspace, (struct pending_work){.optimize = true}, false);
}

uint64_t workspace_ticket(struct workspace *workspace) {
    struct indexer *indexer = workspace->indexer;
    if (!indexer)
        return 0;
    indexer_lock(indexer);
    uint64_t ticket = ++indexer->ticket;
    indexer_unlock(indexer);
    return ticket;
}

void workspace_set_buffer(struct workspace *workspace, const char *path, const char *text, size_t length) {
    overlay_set(workspace->overlay, path, text, length);
}

struct progress workspace_progress(struct workspace *workspace) {
    struct indexer *indexer = workspace->indexer;
    if (!indexer)
        return (struct progress){0};
    pthread_mutex_lock(&indexer->mutex);
    struct progress progress = indexer->progress;
    progress.pending += indexer->pending_work.touched.table.count + indexer->pending_work.scan_all;
    if (progress.stage == STAGE_IDLE && pending_work_changes_files(&indexer->pending_work))
        progress.stage = STAGE_SCANNING;
    pthread_mutex_unlock(&indexer->mutex);
    return progress;
}

struct preparing workspace_preparing(struct workspace *workspace) {
    struct indexer *indexer = workspace->indexer;
    if (!indexer)
        return (struct preparing){0};
    pthread_mutex_lock(&indexer->mutex);
    struct preparing preparing = indexer->settings.preparing;
    pthread_mutex_unlock(&indexer->mutex);
    return preparing;
}

bool workspace_passed_over(struct workspace *workspace, string_list *list) {
    return passed_over_list(&workspace->indexer->passed_over, list);
}
