/* The requests on saved and prepared searches. Each acts on every workspace folder. */
#include "server/present/saved.h"

#include "server/lsp/call.h"
#include "server/lsp/handlers/handlers.h"

typedef bool folder_action(const struct folder *folder, json_t *params, json_t *results, struct error *error);

static json_t *for_each_folder(struct call *call, folder_action *act, struct error *error) {
    json_t *results = json_array();
    for (size_t i = 0; i < call->folders.count; i++) {
        if (!act(call->folders.items[i].folder, call->params, results, error)) {
            json_decref(results);
            return NULL;
        }
    }
    return results;
}

static bool add_to(const struct folder *folder, json_t *params, json_t *results, struct error *error) {
    (void)results;
    return saved_search_add(folder->live.workspace, json_member_text(params, "name"),
                            json_member_text(params, "query"), error);
}

static bool remove_from(const struct folder *folder, json_t *params, json_t *results, struct error *error) {
    bool found;
    if (!saved_search_remove(folder->live.workspace, json_member_text(params, "name"), &found, error))
        return false;
    if (found)
        json_array_append_new(results, json_true());
    /* The next indexing round deletes the prepared results of the removed search. */
    workspace_ticket(folder->live.workspace);
    return true;
}

static bool list_in(const struct folder *folder, json_t *params, json_t *results, struct error *error) {
    (void)params;
    struct saved_searches searches;
    bool done = saved_searches_list(folder->live.workspace, &searches, error);
    saved_append_json(results, &searches, folder->uri);
    saved_searches_release(&searches);
    return done;
}

static bool show_in(const struct folder *folder, json_t *params, json_t *results, struct error *error) {
    return saved_append_details(results, folder->live.workspace, folder->uri,
                                json_member_text(params, "name"), error);
}

static bool offer_in(const struct folder *folder, json_t *params, json_t *results, struct error *error) {
    const char *typed = json_member_text(params, "prefix");
    struct saved_searches offers;
    bool done = saved_searches_offer(folder->live.workspace, typed ? typed : "", &offers, error);
    saved_append_json(results, &offers, folder->uri);
    saved_searches_release(&offers);
    return done;
}

static json_t *add(struct call *call, struct error *error) {
    if (!call->folders.count)
        error_format(error, ERROR_FAILED, "a search is saved with a workspace folder, and none is open");
    json_decref(for_each_folder(call, add_to, error));
    return NULL;
}

static json_t *remove_search(struct call *call, struct error *error) {
    json_t *found = for_each_folder(call, remove_from, error),
           *result = found ? json_boolean(json_array_size(found)) : NULL;
    json_decref(found);
    return result;
}

static json_t *list(struct call *call, struct error *error) {
    return for_each_folder(call, list_in, error);
}

static json_t *show(struct call *call, struct error *error) {
    return for_each_folder(call, show_in, error);
}

static json_t *offer(struct call *call, struct error *error) {
    return for_each_folder(call, offer_in, error);
}

static bool require_text(json_t *params, const char *key, struct error *error) {
    return json_member_text(params, key) || error_set(error, ERROR_INVALID, "%s must be a string", key);
}

static bool start(struct server *server, json_t *id, json_t *params,
                  json_t *(*work)(struct call *, struct error *)) {
    struct call *call = call_create(server, id, params, folder_is_own);
    /* Adding waits for the first results, so that any file which begins to match after the answer is
     * announced. */
    call->has_effects = true;
    call->syncs_afterwards = work == add;
    call_run(call, work);
    return true;
}

bool handle_saved_add(struct server *server, json_t *id, json_t *params, struct error *error) {
    return require_text(params, "name", error) && require_text(params, "query", error) &&
           start(server, id, params, add);
}

bool handle_saved_remove(struct server *server, json_t *id, json_t *params, struct error *error) {
    return require_text(params, "name", error) && start(server, id, params, remove_search);
}

bool handle_saved_show(struct server *server, json_t *id, json_t *params, struct error *error) {
    return require_text(params, "name", error) && start(server, id, params, show);
}

bool handle_saved_list(struct server *server, json_t *id, json_t *params, struct error *error) {
    (void)error;
    return start(server, id, params, list);
}

bool handle_prepared(struct server *server, json_t *id, json_t *params, struct error *error) {
    return (!json_object_get(params, "prefix") || require_text(params, "prefix", error)) &&
           start(server, id, params, offer);
}
