/* The handler of tagseek/find. */
#include "server/lsp/handlers/handlers.h"
#include "server/lsp/handlers/kinds.h"
#include "server/lsp/handlers/paging.h"
#include "server/present/items.h"

/* A bit for each type in the `types` param; 0 without one. False if that is no list of types. */
static bool read_types(json_t *params, unsigned *types) {
    json_t *list = json_object_get(params, "types");
    *types = 0;
    for (size_t i = 0; i < json_array_size(list); i++) {
        unsigned type = 0;
        while (type < ITEM_TYPE_COUNT &&
               !string_equal(item_type_names[type], json_string_value(json_array_get(list, i))))
            type++;
        if (type == ITEM_TYPE_COUNT)
            return false;
        *types |= 1U << type;
    }
    /* Lua has one empty table, which some clients send as an object. */
    return !list || json_is_null(list) || json_is_array(list) ||
           (json_is_object(list) && !json_object_size(list));
}

static json_t *describe_items(const struct call *call, const struct find_items *found) {
    json_t *items = json_array();
    for (const struct find_item *item = found->list.items;
         item && item < found->list.items + found->list.count; item++) {
        char *uri = call_uri(call, item->source, item->path);
        json_t *json = item_to_json(item, uri, call->client.encoding);
        if (item->type == ITEM_SYMBOL)
            json_object_set_new(
                json, "kind",
                json_integer(lsp_symbol_kind_for(call->client.symbol_kinds, kinds_to_lsp(item->kind))));
        json_array_append_new(items, json);
        free(uri);
    }
    return json_pack("{so sb sb}", "items", items, "complete", found->complete, "indexComplete",
                     found->index_complete);
}

static json_t *find(struct call *call, struct error *error) {
    json_t *given = json_object_get(call->params, "query");
    char *query = memory_copy(json_string_value(given), json_string_length(given));
    for (size_t i = 0; i < json_string_length(given); i++)
        query[i] = (char)(query[i] ? query[i] : ' ');
    struct find_request request = {
        call->sources.items,   call->sources.count, query, paging_limit(call, call->settings.search_limit), 0,
        call_user_place(call), &call->cancel};
    read_types(call->params, &request.types);
    struct find_items found;
    json_t *result = search_all(&request, &found, error) ? describe_items(call, &found) : NULL;
    find_items_release(&found);
    free(query);
    return result;
}

bool handle_find(struct server *server, json_t *id, json_t *params, struct error *error) {
    if (!json_is_string(json_object_get(params, "query")))
        return error_set(error, ERROR_INVALID, "query must be a string");
    if (!read_types(params, &(unsigned){0}))
        return error_set(error, ERROR_INVALID, "types must be a list of \"symbol\", \"file\" and \"text\"");
    if (!paging_check_count(params, "limit", error))
        return false;
    struct call *call = call_create(server, id, params, NULL);
    call_locate_user(call);
    call_run(call, find);
    return true;
}
