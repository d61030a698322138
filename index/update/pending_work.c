#include "index/update/pending_work.h"

#include <assert.h>
#include <string.h>

/* Beyond this many touched paths, one scan of the whole tree is cheaper. */
enum { MAX_TOUCHED = 50000 };

void path_set_add(struct path_set *set, const char *path) {
    struct table_entry *entry = table_claim(&set->table, path, strlen(path));
    if (!entry->value)
        entry->key = entry->value = string_copy(path);
}

static bool has_ancestor(const struct path_set *set, const char *path) {
    for (const char *slash = path; (slash = strchr(slash, '/')); slash++)
        if (table_get(&set->table, path, (size_t)(slash - path)))
            return true;
    return false;
}

string_list path_set_scopes(const struct path_set *set) {
    string_list scopes = {0};
    size_t position = 0;
    for (const char *path; (path = table_next(&set->table, &position));)
        if (!has_ancestor(set, path))
            string_list_add(&scopes, path);
    string_list_sort(&scopes);
    return scopes;
}

void path_set_release(struct path_set *set) {
    size_t position = 0;
    for (char *path; (path = table_next(&set->table, &position));)
        free(path);
    table_release(&set->table);
}

void pending_work_touch(struct pending_work *pending_work, const char *path) {
    if (*path && pending_work->touched.table.count < MAX_TOUCHED)
        path_set_add(&pending_work->touched, path);
    else
        pending_work->scan_all = true;
}

void pending_work_absorb(struct pending_work *pending_work, struct pending_work *from) {
    assert(pending_work != from);
    size_t position = 0;
    for (const char *path; (path = table_next(&from->touched.table, &position));)
        pending_work_touch(pending_work, path);
    pending_work->scan_all |= from->scan_all;
    pending_work->rebuild |= from->rebuild;
    pending_work->optimize |= from->optimize;
    pending_work_release(from);
}

bool pending_work_changes_files(const struct pending_work *pending_work) {
    return pending_work->touched.table.count || pending_work->scan_all || pending_work->rebuild;
}

void pending_work_release(struct pending_work *pending_work) {
    path_set_release(&pending_work->touched);
    *pending_work = (struct pending_work){0};
}
