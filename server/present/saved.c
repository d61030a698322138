#include "server/present/saved.h"

#include "protocol/rpc.h"
#include "protocol/uri.h"

#include <time.h>

static json_t *describe(const struct saved_search *search, const char *uri) {
    return json_pack("{so* so so* so}", "name", search->name ? json_text(search->name) : NULL, "query",
                     json_text(search->query), "total",
                     search->total < 0 ? NULL : json_integer(search->total), "folder", json_text(uri));
}

void saved_append_json(json_t *list, const struct saved_searches *searches, const char *uri) {
    for (size_t i = 0; i < searches->list.count; i++)
        json_array_append_new(list, describe(&searches->list.items[i], uri));
}

json_t *saved_uris(const string_list *paths, struct uri_base base) {
    json_t *uris = json_array();
    for (size_t i = 0; i < paths->count; i++) {
        char *joined = result_uri(base, paths->items[i]);
        json_array_append_new(uris, json_text(joined));
        free(joined);
    }
    return uris;
}

static json_t *describe_change(const struct saved_change *change, struct uri_base base) {
    return json_pack("{so sI so sI so sI}", "time", json_time(change->time / 1000000000), "total",
                     (json_int_t)change->total, "added", saved_uris(&change->added, base), "addedCount",
                     (json_int_t)change->added_count, "removed", saved_uris(&change->removed, base),
                     "removedCount", (json_int_t)change->removed_count);
}

bool saved_append_details(json_t *list, struct workspace *workspace, const char *uri, const char *name,
                          struct error *error) {
    struct uri_base base = {workspace, uri};
    struct saved_searches searches;
    struct saved_changes changes = {0};
    string_list paths = {0};
    bool done = saved_searches_list(workspace, &searches, error) &&
                saved_search_history(workspace, name, &changes, &paths, error);
    const struct saved_search *search = done ? saved_searches_find(&searches, name) : NULL;
    if (search) {
        json_t *details = describe(search, uri), *history = json_array();
        for (size_t i = 0; i < changes.list.count; i++)
            json_array_append_new(history, describe_change(&changes.list.items[i], base));
        json_object_set_new(details, "uris", saved_uris(&paths, base));
        json_object_set_new(details, "history", history);
        json_array_append_new(list, details);
    }
    string_list_release(&paths);
    saved_changes_release(&changes);
    saved_searches_release(&searches);
    return done;
}
