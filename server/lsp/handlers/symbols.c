/* workspace/symbol, and tagseek/symbols for pickers of our own. */
#include "index/base/os/path.h"
#include "server/lsp/call.h"
#include "server/lsp/handlers/handlers.h"
#include "server/lsp/handlers/kinds.h"
#include "server/lsp/handlers/paging.h"
#include "server/present/results.h"

/* How much of a symbol's place goes into its containerName, to tell it from others of the same container,
 * name and kind. */
enum detail { DETAIL_NONE, DETAIL_PATH, DETAIL_LINE, DETAIL_ALL };

struct listed {
    const struct symbol_hit *hit;
    enum lsp_symbol_kind kind;
    enum detail detail;
    const char *container;
};

static const char *describe_container(const struct call *call, const struct listed *listed,
                                      struct arena *arena) {
    const struct symbol_hit *hit = listed->hit;
    const char *root = call->folders.items[hit->source].folder->live.root;
    struct buffer text = {0};
    buffer_format(&text, "%s%s", hit->container, *hit->container ? " (" : "");
    if (root && call->folders.count > 1)
        buffer_format(&text, "%s/", listed->detail == DETAIL_ALL ? root : path_name(root));
    buffer_append_text(&text, hit->path);
    if (listed->detail >= DETAIL_LINE)
        buffer_format(&text, ":%u", hit->span.line + 1);
    if (listed->detail == DETAIL_ALL)
        buffer_format(&text, ":%u", hit->span.start[call->client.encoding] + 1);
    buffer_append_text(&text, *hit->container ? ")" : "");
    const char *kept = arena_copy_text(arena, text.data);
    buffer_release(&text);
    return kept;
}

/* eglot keys a symbol on its container, name and kind, and shows just one of those that are alike. */
static void disambiguate(const struct call *call, struct listed *list, size_t count, struct arena *arena) {
    struct buffer key = {0};
    for (enum detail detail = DETAIL_PATH; detail <= DETAIL_ALL; detail++) {
        struct table seen = {0};
        for (size_t i = 0; i < count; i++) {
            buffer_resize(&key, 0);
            buffer_format(&key, "%d\n%s\n%s", list[i].kind, list[i].hit->name, list[i].container);
            struct listed *twin = table_put(&seen, arena_copy_text(arena, key.data), key.length, &list[i]);
            if (twin)
                twin->detail = list[i].detail = detail;
        }
        for (size_t i = 0; i < count; i++)
            if (list[i].detail == detail)
                list[i].container = describe_container(call, &list[i], arena);
        table_release(&seen);
    }
    buffer_release(&key);
}

/* Where one folder lies inside another, both have its files. */
static bool is_repeated(const struct call *call, const struct symbol_hit *hit, struct table *seen,
                        struct arena *arena) {
    if (call->folders.count < 2)
        return false;
    char *key = string_format("%s/%s\n%u:%u:%d:%s", call->folders.items[hit->source].folder->live.root,
                              hit->path, hit->span.line, hit->span.start[0], hit->kind, hit->name);
    bool repeated = table_put(seen, arena_copy_text(arena, key), strlen(key), (void *)hit);
    free(key);
    return repeated;
}

static json_t *describe_hits(const struct call *call, struct symbol_hits *hits, bool for_picker) {
    VECTOR(struct listed) list = {0};
    struct table seen = {0};
    for (size_t i = 0; i < hits->list.count; i++) {
        const struct symbol_hit *hit = &hits->list.items[i];
        if (!is_repeated(call, hit, &seen, &hits->arena))
            vector_push(
                &list,
                (struct listed){hit, lsp_symbol_kind_for(call->client.symbol_kinds, kinds_to_lsp(hit->kind)),
                                DETAIL_NONE, hit->container});
    }
    table_release(&seen);
    if (!for_picker)
        disambiguate(call, list.items, list.count, &hits->arena);

    json_t *symbols = json_array();
    for (size_t i = 0; i < list.count && !call->cancel; i++) {
        const struct symbol_hit *hit = list.items[i].hit;
        char *uri = call_uri(call, hit->source, hit->path);
        json_t *location = json_pack("{so so}", "uri", json_text(uri), "range",
                                     lsp_range(&hit->span, call->client.encoding));
        json_array_append_new(
            symbols,
            json_pack(
                "{so si so so sf ss* so* so*}", "name", json_text(hit->name), "kind", list.items[i].kind,
                "location", location, "containerName", json_text(list.items[i].container), "score",
                hit->score, "kindName", for_picker ? kind_name(hit->kind) : NULL, "highlights",
                for_picker ? highlights_to_json(hit->name, hit->highlights, call->client.encoding) : NULL,
                "explanation", explanation_to_json(hit->explanation)));
        free(uri);
    }
    vector_release(&list);
    return symbols;
}

static json_t *find(struct call *call, bool for_picker, struct error *error) {
    struct symbol_request request = {call->sources.items,
                                     call->sources.count,
                                     json_string_value(json_object_get(call->params, "query")),
                                     for_picker ? paging_limit(call, call->settings.symbol_limit)
                                                : (size_t)call->settings.symbol_limit,
                                     &call->cancel,
                                     call_user_place(call),
                                     for_picker && paging_flag(call, "explain"),
                                     .highlights = for_picker};
    request.is_capped = !request.limit;
    request.limit = request.limit && request.limit < MAX_SYMBOLS ? request.limit : MAX_SYMBOLS;
    struct symbol_hits hits;
    json_t *result = search_symbols(&request, &hits, error) ? describe_hits(call, &hits, for_picker) : NULL;
    symbol_hits_release(&hits);
    return result;
}

static json_t *find_for_client(struct call *call, struct error *error) {
    return find(call, false, error);
}

static json_t *find_for_picker(struct call *call, struct error *error) {
    return find(call, true, error);
}

bool handle_workspace_symbol(struct server *server, json_t *id, json_t *params, struct error *error) {
    if (!json_is_string(json_object_get(params, "query")))
        return error_set(error, ERROR_INVALID, "query must be a string");
    struct call *call = call_create(server, id, params, NULL);
    for (size_t i = 0; i < call->sources.count; i++)
        call->sources.items[i].languages =
            call->folders.items[i].folder->live.settings.providers[PROVIDER_WORKSPACE_SYMBOL];
    call_locate_user(call);
    call_run(call, find_for_client);
    return true;
}

bool handle_symbols(struct server *server, json_t *id, json_t *params, struct error *error) {
    if (!paging_check(params, "query", error))
        return false;
    struct call *call = call_create(server, id, params, NULL);
    call_locate_user(call);
    call_run(call, find_for_picker);
    return true;
}
