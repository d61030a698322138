/* The public functions that add, remove, list and offer saved searches. */
#include "index/saved/tables/prepared.h"
#include "index/saved/tables/saved.h"
#include "index/workspace/workspace.h"

#include <strings.h>

enum { MAX_NAME_LENGTH = 200 };

static bool check_name(const char *name, struct error *error) {
    size_t length = strlen(name);
    bool valid = length && length <= MAX_NAME_LENGTH && utf8_valid_prefix(name, length) == length;
    for (size_t i = 0; i < length; i++)
        valid &= (unsigned char)name[i] >= ' ';
    return valid || error_set(error, ERROR_INVALID, "a saved search's name must be one line of 1 to %d bytes",
                              MAX_NAME_LENGTH);
}

const struct saved_search *saved_searches_find(const struct saved_searches *searches, const char *name) {
    for (size_t i = 0; i < searches->list.count; i++)
        if (string_equal(searches->list.items[i].name, name))
            return &searches->list.items[i];
    return NULL;
}

bool saved_search_add(struct workspace *workspace, const char *name, const char *query, struct error *error) {
    struct database *saved = check_name(name, error) && search_text_check(query, error)
                                 ? saved_open(workspace->data_folder, DATABASE_CREATE, error)
                                 : NULL;
    if (!saved)
        return false;
    struct saved_searches searches = {0};
    saved_read_searches(saved, &searches);
    const struct saved_search *old = saved_searches_find(&searches, name);
    if (!old)
        saved_insert(saved, name, query);
    /* Refuse to replace a search of the same name, which would lose its history. */
    bool done = saved_close(saved, error) &&
                (!old || string_equal(old->query, query) ||
                 error_set(error, ERROR_INVALID, "\"%s\" is already saved, as %s; remove it first", name,
                           old->query));
    saved_searches_release(&searches);
    return done;
}

bool saved_search_remove(struct workspace *workspace, const char *name, bool *found, struct error *error) {
    struct database *saved = saved_open(workspace->data_folder, DATABASE_WRITE, error);
    *found = saved && saved_delete(saved, name);
    return saved ? saved_close(saved, error) : !error->code;
}

bool saved_searches_list(struct workspace *workspace, struct saved_searches *searches, struct error *error) {
    *searches = (struct saved_searches){0};
    struct database *saved = saved_open(workspace->data_folder, DATABASE_READ, error);
    if (saved)
        saved_read_searches(saved, searches);
    return saved ? saved_close(saved, error) : !error->code;
}

bool saved_search_history(struct workspace *workspace, const char *name, struct saved_changes *changes,
                          string_list *paths, struct error *error) {
    struct database *saved = saved_open(workspace->data_folder, DATABASE_READ, error);
    if (saved) {
        saved_read_changes(saved, name, 0, changes);
        saved_read_matches(saved, name, paths);
    }
    return saved ? saved_close(saved, error) : !error->code;
}

/* Whether `text` begins with `typed`, in any case. A regex query's opening slash is optional, since a grep
 * pattern is typed without it. */
static bool begins_with(const char *text, const char *typed) {
    return strncasecmp(text, typed, strlen(typed)) == 0 ||
           (*text == '/' && strncasecmp(text + 1, typed, strlen(typed)) == 0);
}

static void offer_recurring(struct database *database, const char *typed, struct saved_searches *offers) {
    prepared_list queries = prepared_queries(database, &offers->arena);
    for (size_t i = queries.count; i-- > 0;) {
        const struct prepared_query *query = &queries.items[i];
        bool offered = false;
        for (size_t j = 0; j < offers->list.count; j++)
            offered |= string_equal(offers->list.items[j].query, query->text);
        if (!offered && query->revision && begins_with(query->text, typed))
            vector_push(&offers->list,
                        (struct saved_search){NULL, query->text, prepared_count(database, query->id)});
    }
    vector_release(&queries);
}

bool saved_searches_offer(struct workspace *workspace, const char *typed, struct saved_searches *offers,
                          struct error *error) {
    struct snapshot snapshot;
    if (!saved_searches_list(workspace, offers, error) ||
        !workspace_open_snapshot(workspace, &snapshot, error))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < offers->list.count; i++)
        if (begins_with(offers->list.items[i].query, typed) || begins_with(offers->list.items[i].name, typed))
            offers->list.items[kept++] = offers->list.items[i];
    offers->list.count = kept;
    if (snapshot.database)
        offer_recurring(snapshot.database, typed, offers);
    return workspace_close_snapshot(workspace, &snapshot, error);
}

void saved_searches_release(struct saved_searches *searches) {
    vector_release(&searches->list);
    arena_release(&searches->arena);
}

void saved_changes_release(struct saved_changes *changes) {
    for (size_t i = 0; i < changes->list.count; i++) {
        free(changes->list.items[i].name);
        string_list_release(&changes->list.items[i].added);
        string_list_release(&changes->list.items[i].removed);
    }
    vector_release(&changes->list);
}
