#include "index/update/stages/plan.h"

#include "index/engine/engine.h"
#include "index/store/db/meta.h"

#include <inttypes.h>

static int compare_stored(const void *a, const void *b) {
    return strcmp(((const struct stored_file *)a)->path, ((const struct stored_file *)b)->path);
}

static bool is_current(const struct update *update, const struct listed_file *listed,
                       const struct stored_file *stored) {
    return stamp_equal(&stored->stamp, &listed->stamp) &&
           !(stored->is_text && listed->stamp.size > update->settings->max_file_size);
}

static void compare(struct plan *plan, const struct update *update, const struct table *forced) {
    size_t on_disk = 0, in_index = 0;
    while (on_disk < plan->listing.files.count || in_index < plan->stored.count) {
        const struct listed_file *listed =
            on_disk < plan->listing.files.count ? &plan->listing.files.items[on_disk] : NULL;
        const struct stored_file *stored =
            in_index < plan->stored.count ? &plan->stored.items[in_index] : NULL;
        int order = listed && stored ? strcmp(listed->path, stored->path) : listed ? -1 : 1;
        if (listed && order < 0)
            vector_push(&plan->differences, (struct difference){.path = listed->path});
        else if (stored && (order > 0 || !is_current(update, listed, stored) ||
                            table_get(forced, stored->path, strlen(stored->path))))
            vector_push(&plan->differences, (struct difference){stored->path, stored, .removed = order > 0});
        on_disk += order <= 0;
        in_index += order >= 0;
    }
}

/* Enforces max_files: a scan of part of the tree adds only as many files as there is room for. */
static void keep_within_limit(struct plan *plan, const struct update *update, bool is_whole) {
    int64_t max = update->settings->max_files, excess = meta_get(update->database, META_LISTED) -
                                                        (int64_t)plan->stored.count +
                                                        (int64_t)plan->listing.files.count - max;
    bool is_overfull = plan->listing.is_cut || excess > 0;
    size_t kept = 0;
    for (size_t i = 0; i < plan->differences.count; i++)
        if (plan->differences.items[i].stored || excess-- <= 0)
            plan->differences.items[kept++] = plan->differences.items[i];
        else
            log_debug("skipped: %s: beyond the maxFiles setting", plan->differences.items[i].path);
    plan->differences.count = kept;
    if (plan->listing.is_cut)
        log_debug("skipped: %s: its deepest files are beyond the maxFiles setting", update->tree->root);
    if (is_overfull || is_whole)
        meta_set(update->database, META_EXCEEDED_FILE_LIMIT, is_overfull ? max : 0);
    char *text = string_format(
        "%s has more than %" PRId64
        " files, so the deepest are left out. Open a smaller folder, or set exclude or maxFiles.",
        update->tree->root, max);
    if (is_overfull)
        engine_notice(update->engine, SEVERITY_WARNING, text);
    free(text);
}

bool plan_make(struct plan *plan, const struct update *update, const string_list *scopes,
               struct error *error) {
    /* Which of two links gets a target depends on the whole tree. */
    const string_list *walked =
        update->tree->follows_links && scopes->count ? &(string_list){(char *[]){""}, 1, 1} : scopes;
    *plan = (struct plan){
        .listing = walk_list(update->tree, walked, (size_t)update->settings->max_files, update->cancel)};
    /* A walk that was cut short would read as a lot of deletions. */
    if (cancel_requested(update->cancel))
        return error_set(error, ERROR_CANCELLED, "cancelled");
    struct table forced = {0};
    database_begin(update->database, DATABASE_READ);
    for (size_t i = 0; i < walked->count; i++)
        files_list(update->database, walked->items[i], &plan->stored, &plan->arena);
    for (size_t i = 0; i < scopes->count; i++)
        table_put(&forced, scopes->items[i], strlen(scopes->items[i]), scopes->items[i]);
    vector_sort(&plan->stored, compare_stored);
    compare(plan, update, &forced);
    table_release(&forced);
    if (!database_end(update->database, error))
        return false;
    keep_within_limit(plan, update, walked->count && !*walked->items[0]);
    return database_end(update->database, error);
}

static int compare_differences(const void *a, const void *b) {
    return strcmp(((const struct difference *)a)->path, ((const struct difference *)b)->path);
}

void plan_add(struct plan *plan, const struct update *update, const string_list *paths) {
    size_t planned = plan->differences.count, index;
    stored_files found = {0};
    for (size_t i = 0; i < paths->count; i++) {
        found.count = 0;
        files_list(update->database, paths->items[i], &found, &plan->arena);
        if (found.count != 1)
            continue;
        struct stored_file *stored = arena_allocate(&plan->arena, sizeof *stored);
        *stored = found.items[0];
        SEEK_FIRST(index, planned, strcmp(plan->differences.items[index].path, stored->path) >= 0);
        if (index < planned && strcmp(plan->differences.items[index].path, stored->path) == 0)
            plan->differences.items[index].stored = stored;
        else
            vector_push(&plan->differences, (struct difference){.path = stored->path, .stored = stored});
    }
    if (plan->differences.count > planned)
        vector_sort(&plan->differences, compare_differences);
    vector_release(&found);
}

void plan_defer_removed_headers(struct plan *plan) {
    size_t kept = 0;
    for (size_t i = 0; i < plan->differences.count; i++)
        if (!plan->differences.items[i].removed || !header_macros_are_in(plan->differences.items[i].path))
            plan->differences.items[kept++] = plan->differences.items[i];
    plan->differences.count = kept;
}

void plan_release(struct plan *plan) {
    vector_release(&plan->differences);
    listing_release(&plan->listing);
    vector_release(&plan->stored);
    arena_release(&plan->arena);
}
