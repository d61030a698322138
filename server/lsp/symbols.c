/* workspace/symbol. */
#include "index/base/path.h"
#include "server/lsp/call.h"
#include "server/lsp/handlers.h"

static const enum lsp_symbol_kind lsp_kinds[KIND_COUNT] = {
    [KIND_OTHER] = LSP_OBJECT,
    [KIND_CLASS] = LSP_CLASS,
    [KIND_PROGRAM] = LSP_MODULE,
    [KIND_INTERFACE] = LSP_INTERFACE,
    [KIND_MODULE] = LSP_MODULE,
    [KIND_FUNCTION] = LSP_FUNCTION,
    [KIND_METHOD] = LSP_METHOD,
    [KIND_PROCEDURE] = LSP_FUNCTION,
    [KIND_CURSOR] = LSP_OBJECT,
    [KIND_TABLE] = LSP_STRUCT,
    [KIND_VARIABLE] = LSP_VARIABLE,
    [KIND_FIELD] = LSP_FIELD,
    [KIND_PROPERTY] = LSP_PROPERTY,
    [KIND_CONSTANT] = LSP_CONSTANT,
    [KIND_SUBROUTINE] = LSP_FUNCTION,
    [KIND_TRIGGER] = LSP_EVENT,
    [KIND_STRUCT] = LSP_STRUCT,
    [KIND_DEFINE] = LSP_CONSTANT,
    [KIND_EXCEPTION] = LSP_CLASS,
    [KIND_NAMESPACE] = LSP_NAMESPACE,
    [KIND_PACKAGE] = LSP_PACKAGE,
    [KIND_UNION] = LSP_STRUCT,
    [KIND_ENUM] = LSP_ENUM,
    [KIND_ENUMERATOR] = LSP_ENUM_MEMBER,
    [KIND_TYPE] = LSP_CLASS,
    [KIND_CONSTRUCTOR] = LSP_CONSTRUCTOR,
    [KIND_IMPLEMENTATION] = LSP_OBJECT,
    [KIND_EVENT] = LSP_EVENT,
    [KIND_LABEL] = LSP_KEY,
    [KIND_HEADING] = LSP_STRING,
    [KIND_KEY] = LSP_KEY,
    [KIND_TARGET] = LSP_FUNCTION,
    [KIND_SELECTOR] = LSP_CLASS,
    [KIND_IMPORT] = LSP_MODULE,
    [KIND_VIEW] = LSP_STRUCT,
    [KIND_INDEX] = LSP_KEY,
    [KIND_PARAMETER] = LSP_VARIABLE,
    [KIND_LOCAL] = LSP_VARIABLE,
};

/* Ever more of a symbol's place, to tell it from others of the same container, name and kind. */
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
    const char *root = call->folders.items[hit->source].folder->root;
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
static void tell_apart(const struct call *call, struct listed *list, size_t count, struct arena *arena) {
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
    char *key = string_format("%s/%s\n%u:%u:%d:%s", call->folders.items[hit->source].folder->root, hit->path,
                              hit->span.line, hit->span.start[0], hit->kind, hit->name);
    bool repeated = table_put(seen, arena_copy_text(arena, key), strlen(key), (void *)hit);
    free(key);
    return repeated;
}

static json_t *describe_hits(const struct call *call, struct symbol_hits *hits) {
    VECTOR(struct listed) list = {0};
    struct table seen = {0};
    for (size_t i = 0; i < hits->list.count; i++) {
        const struct symbol_hit *hit = &hits->list.items[i];
        if (!is_repeated(call, hit, &seen, &hits->arena))
            vector_push(&list, (struct listed){hit, lsp_symbol_kind_for(&call->client, lsp_kinds[hit->kind]),
                                               DETAIL_NONE, hit->container});
    }
    table_release(&seen);
    tell_apart(call, list.items, list.count, &hits->arena);

    json_t *symbols = json_array();
    for (size_t i = 0; i < list.count; i++) {
        const struct symbol_hit *hit = list.items[i].hit;
        char *uri = call_uri(call, hit->source, hit->path);
        json_t *location = json_pack("{so so}", "uri", json_text(uri), "range",
                                     lsp_range(&hit->span, call->client.encoding));
        json_array_append_new(symbols, json_pack("{so si so so sf}", "name", json_text(hit->name), "kind",
                                                 list.items[i].kind, "location", location, "containerName",
                                                 json_text(list.items[i].container), "score", hit->score));
        free(uri);
    }
    vector_release(&list);
    return symbols;
}

static json_t *find_symbols(struct call *call, struct error *error) {
    struct symbol_request request = {call->sources.items, call->sources.count,
                                     json_string_value(json_object_get(call->params, "query")),
                                     (size_t)call->settings.symbol_limit, &call->cancel};
    struct symbol_hits hits;
    json_t *result = search_symbols(&request, &hits, error) ? describe_hits(call, &hits) : NULL;
    symbol_hits_release(&hits);
    return result;
}

static bool provides_symbols(const struct folder *folder) {
    return folder->settings.provides_workspace_symbol;
}

bool handle_workspace_symbol(struct server *server, json_t *id, json_t *params, struct error *error) {
    if (!json_is_string(json_object_get(params, "query")))
        return error_set(error, ERROR_INVALID, "query must be a string");
    call_run(call_create(server, id, params, provides_symbols), find_symbols);
    return true;
}
