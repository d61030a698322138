/* Summarizes a workspace's index, for `tagseek status`. */
#include "index/store/db/meta.h"
#include "index/store/files.h"
#include "index/workspace/workspace.h"

enum { MAX_SKIPPED = 1000 };

bool workspace_summarize(struct workspace *workspace, struct summary *summary, struct error *error) {
    *summary = (struct summary){0};
    summary->location = arena_copy_text(&summary->arena, workspace->index_dir ? workspace->index_dir : "");
    struct snapshot snapshot;
    if (!workspace_open_snapshot(workspace, &snapshot, error))
        return false;
    struct database *database = snapshot.database;
    if (database) {
        summary->exists = true;
        summary->files = meta_get(database, META_FILES);
        summary->symbols = meta_get(database, META_SYMBOLS);
        summary->resolutions = meta_get(database, META_RESOLUTIONS);
        summary->orderings = order_cache_count(&workspace->order);
        if (meta_get(database, META_EXCEEDED_FILE_LIMIT))
            vector_push(
                &summary->skipped,
                (struct skipped){".", "has more files than the maxFiles setting; the deepest are left out"});
        summary->skipped_count = files_count_skipped(database) + (int64_t)summary->skipped.count;
        skipped_files skipped = files_list_skipped(database, MAX_SKIPPED, &summary->arena);
        for (size_t i = 0; i < skipped.count; i++)
            vector_push(&summary->skipped, (struct skipped){skipped.items[i].path, skipped.items[i].reason});
        vector_release(&skipped);
    }
    return workspace_close_snapshot(workspace, &snapshot, error);
}

void summary_release(struct summary *summary) {
    vector_release(&summary->skipped);
    arena_release(&summary->arena);
}
