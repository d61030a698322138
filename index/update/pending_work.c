#include "index/update/pending_work.h"

#include <string.h>

/* Beyond this many paths, one scan of the tree is the cheaper way. */
enum { MOST_TOUCHED = 50000 };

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

void orders_touch(struct orders *orders, const char *path) {
    if (*path && orders->touched.table.count < MOST_TOUCHED)
        path_set_add(&orders->touched, path);
    else
        orders->scan_all = true;
}

void orders_absorb(struct orders *orders, struct orders *from) {
    size_t position = 0;
    for (const char *path; (path = table_next(&from->touched.table, &position));)
        orders_touch(orders, path);
    orders->scan_all |= from->scan_all;
    orders->rebuild |= from->rebuild;
    orders->optimize |= from->optimize;
    orders_release(from);
}

bool orders_change_files(const struct orders *orders) {
    return orders->touched.table.count || orders->scan_all || orders->rebuild;
}

void orders_release(struct orders *orders) {
    path_set_release(&orders->touched);
    *orders = (struct orders){0};
}
