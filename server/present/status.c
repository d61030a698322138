#include "server/present/status.h"

#include "protocol/rpc.h"
#include "protocol/uri.h"
#include "server/present/stages.h"

static void append(json_t **list, json_t *item) {
    if (!*list)
        *list = json_array();
    json_array_append_new(*list, item);
}

bool status_add(struct status *status, struct workspace *workspace, const char *uri, struct error *error) {
    /* Progress first: if that says ready, the counts that follow are whole. */
    struct progress progress = workspace_progress(workspace);
    struct summary summary;
    struct error failure = {0};
    /* A damaged index is being replaced, which is a state and not a failure of this request. */
    if (!workspace_summarize(workspace, &summary, &failure) && failure.code != ERROR_DAMAGED) {
        summary_release(&summary);
        *error = failure;
        return false;
    }
    status->indexing |= progress.stage != STAGE_IDLE;
    status->missing |= !summary.exists;
    if (progress.failure.code || failure.code)
        status->failure = progress.failure.code ? progress.failure : failure;
    status->files += summary.files;
    status->symbols += summary.symbols;
    status->pending +=
        (int64_t)(progress.pending + (progress.stage > STAGE_SYMBOLS
                                          ? progress.total - MINIMUM(progress.done, progress.total)
                                          : 0));
    status->skipped_count += summary.skipped_count;
    for (size_t i = 0; i < summary.skipped.count; i++) {
        const struct skipped *file = &summary.skipped.items[i];
        char *file_uri = uri_join(uri, file->path);
        append(&status->skipped, json_pack("{so so so}", "uri", json_text(file_uri), "path",
                                           json_text(file->path), "reason", json_text(file->reason)));
        free(file_uri);
    }
    append(&status->folders,
           json_pack("{so so ss sb sI sI}", "uri", json_text(uri), "index", json_text(summary.location),
                     "stage", stage_name(progress.stage), "ctagsMissing", progress.ctags_missing,
                     "resolutions", (json_int_t)summary.resolutions, "orderings",
                     (json_int_t)summary.orderings));
    summary_release(&summary);
    return true;
}

const char *status_state(const struct status *status) {
    return status->indexing       ? "indexing"
           : status->failure.code ? "error"
           : status->missing      ? "empty"
                                  : "ready";
}

json_t *status_to_json(const struct status *status) {
    json_t *json = json_pack(
        "{ss sI sI sI so sI ss so}", "state", status_state(status), "files", (json_int_t)status->files,
        "symbols", (json_int_t)status->symbols, "pending", (json_int_t)status->pending, "skipped",
        status->skipped ? json_incref(status->skipped) : json_array(), "skippedCount",
        (json_int_t)status->skipped_count, "watcher", status->watcher ? status->watcher : "none", "folders",
        status->folders ? json_incref(status->folders) : json_array());
    if (status->failure.code)
        json_object_set_new(json, "error", json_text(status->failure.message));
    return json;
}

void status_release(struct status *status) {
    json_decref(status->skipped);
    json_decref(status->folders);
}
