/* The handlers of LSP's requests about a place in a document: definition, references, hover and the rest. */
#include "protocol/markdown.h"
#include "server/lsp/call.h"
#include "server/lsp/handlers/handlers.h"
#include "server/lsp/handlers/kinds.h"
#include "server/lsp/messages.h"
#include "server/present/results.h"

typedef bool location_finder(const struct navigation_request *request, struct locations *found,
                             struct error *error);

static const char *own_uri(const struct call *call) {
    return json_member_text(json_object_get(call->params, "textDocument"), "uri");
}

/* Prints the locations straight as JSON text, since there can be very many. The request's own file keeps the
 * client's spelling. */
static void answer_locations(struct call *call, const struct locations *found, bool only_uses) {
    struct buffer answer = rpc_begin_result(call->id), uri = {0};
    const struct location *previous = NULL;
    buffer_append_byte(&answer, '[');
    for (const struct location *each = found->list.items;
         each && each < found->list.items + found->list.count; each++) {
        if (only_uses && (each->mention == MENTION_DEFINITION || each->mention == MENTION_DECLARATION))
            continue;
        if (!previous || previous->path != each->path || previous->source != each->source) {
            bool is_own = each->source == call->place.source && string_equal(each->path, call->place.path);
            char *text = is_own ? string_copy(own_uri(call)) : call_uri(call, each->source, each->path);
            buffer_release(&uri);
            uri = json_print(json_text(text));
            free(text);
        }
        buffer_append_text(&answer, previous ? ",{\"uri\":" : "{\"uri\":");
        buffer_append(&answer, uri.data, uri.length);
        buffer_append_byte(&answer, ',');
        span_append_json(&answer, &each->span, call->client.encoding);
        buffer_append_byte(&answer, '}');
        previous = each;
    }
    buffer_append_text(&answer, "]" RPC_END_RESULT);
    buffer_release(&uri);
    call->answer = answer;
}

static json_t *locate(struct call *call, location_finder *find, struct error *error) {
    struct locations found;
    if (find(&call->place, &found, error))
        answer_locations(call, &found,
                         find == find_references && json_is_false(json_descend(call->params, "context",
                                                                               "includeDeclaration", NULL)));
    /* A Location[] cannot say that it is incomplete, so the user gets a warning. */
    if (find == find_references && !found.complete && call->answer.length)
        server_post(
            call->server,
            server_notice(SEVERITY_WARNING, found.list.count == MAX_REFERENCES
                                                ? "There are more references than can be listed."
                                                : "There may be more references: the index is unfinished."));
    locations_release(&found);
    return NULL;
}

static json_t *definition(struct call *call, struct error *error) {
    return locate(call, find_definitions, error);
}

static json_t *declaration(struct call *call, struct error *error) {
    return locate(call, find_declarations, error);
}

static json_t *references(struct call *call, struct error *error) {
    return locate(call, find_references, error);
}

static json_t *highlight(struct call *call, struct error *error) {
    enum { HIGHLIGHT_READ = 2, HIGHLIGHT_WRITE = 3 };
    struct locations found;
    json_t *list = find_highlights(&call->place, &found, error) ? json_array() : NULL;
    for (size_t i = 0; list && i < found.list.count; i++)
        json_array_append_new(
            list,
            json_pack("{so si}", "range", lsp_range(&found.list.items[i].span, call->client.encoding), "kind",
                      found.list.items[i].mention == MENTION_USE ? HIGHLIGHT_READ : HIGHLIGHT_WRITE));
    locations_release(&found);
    return list;
}

static json_t *describe_item(const struct call *call, const struct outline_item *item,
                             const struct outline_item *parent) {
    enum encoding encoding = call->client.encoding;
    int kind = lsp_symbol_kind_for(call->client.outline_kinds, kinds_to_lsp(item->kind));
    json_t *range =
        json_pack("{so so}", "start", lsp_position(item->start.line, item->start.column[encoding]), "end",
                  lsp_position(item->end.line, item->end.column[encoding]));
    const char *container = *item->container || !parent ? item->container : parent->name;
    if (!call->client.nests_symbols)
        return json_pack("{so si s{ss so} so*}", "name", json_text(item->name), "kind", kind, "location",
                         "uri", own_uri(call), "range", range, "containerName",
                         *container ? json_text(container) : NULL);
    return json_pack("{so si so so so*}", "name", json_text(item->name), "kind", kind, "range", range,
                     "selectionRange", lsp_range(&item->span, encoding), "detail",
                     !parent && *container && kind_is_member(item->kind) ? json_text(container) : NULL);
}

static json_t *outline(struct call *call, struct error *error) {
    struct outline found;
    json_t *list = find_outline(&call->place, &found, error) ? json_array() : NULL;
    struct open_item {
        const struct outline_item *item;
        json_t *json;
    };
    VECTOR(struct open_item) open = {0};
    for (size_t i = 0; list && i < found.list.count; i++) {
        const struct outline_item *item = &found.list.items[i];
        open.count = MINIMUM(open.count, (size_t)item->depth);
        struct open_item parent = open.count ? open.items[open.count - 1] : (struct open_item){0};
        json_t *json = describe_item(call, item, parent.item);
        bool nests = parent.json && call->client.nests_symbols;
        if (nests && !json_object_get(parent.json, "children"))
            json_object_set_new(parent.json, "children", json_array());
        json_array_append_new(nests ? json_object_get(parent.json, "children") : list, json);
        vector_push(&open, (struct open_item){item, json});
    }
    vector_release(&open);
    outline_release(&found);
    return list;
}

static json_t *hover(struct call *call, struct error *error) {
    struct description found;
    struct buffer text = {0};
    json_t *result = NULL;
    if (find_description(&call->place, &found, error) && found.signature) {
        bool markdown = call->client.reads_markdown;
        if (markdown)
            markdown_append_code(&text, found.language, found.signature);
        else
            buffer_append_text(&text, found.signature);
        buffer_append_text(&text, *found.comment ? "\n\n" : "");
        (markdown ? markdown_append_text : buffer_append_text)(&text, found.comment);
        result = json_pack("{s{ss so} so}", "contents", "kind", markdown ? "markdown" : "plaintext", "value",
                           json_text(text.data), "range", lsp_range(&found.span, call->client.encoding));
    }
    buffer_release(&text);
    description_release(&found);
    return result;
}

static json_t *completion(struct call *call, struct error *error) {
    struct span typed;
    struct symbol_hits hits;
    json_t *items = find_completions(&call->place, &typed, &hits, error) ? json_array() : NULL;
    for (size_t i = 0; items && i < hits.list.count; i++) {
        const struct symbol_hit *hit = &hits.list.items[i];
        char *detail = string_format("%s%s%s, %s", kind_name(hit->kind), *hit->container ? " in " : "",
                                     hit->container, hit->path);
        json_array_append_new(items, json_pack("{so si so so s{so so}}", "label", json_text(hit->name),
                                               "kind", lsp_completion_kind(kinds_to_lsp(hit->kind)), "detail",
                                               json_text(detail), "sortText", json_sprintf("%04zu", i),
                                               "textEdit", "range", lsp_range(&typed, call->client.encoding),
                                               "newText", json_text(hit->name)));
        free(detail);
    }
    symbol_hits_release(&hits);
    /* The list is always incomplete, since the next letter can bring other names into it. */
    return items ? json_pack("{sb so}", "isIncomplete", true, "items", items) : NULL;
}

static json_t *nothing(struct call *call, struct error *error) {
    (void)call, (void)error;
    return NULL;
}

static bool start(struct server *server, json_t *id, json_t *params, enum provider provider,
                  json_t *(*work)(struct call *, struct error *), struct error *error) {
    json_t *document = json_object_get(params, "textDocument");
    uint32_t line = 0, column = 0;
    if (!json_member_text(document, "uri"))
        return error_set(error, ERROR_INVALID, "textDocument.uri must be a string");
    if (provider != PROVIDER_DOCUMENT_SYMBOL &&
        !lsp_read_position(json_object_get(params, "position"), &line, &column))
        return error_set(error, ERROR_INVALID, "position must have a line and a character, from 0");
    struct call *call = call_create(server, id, params, NULL);
    call_locate(call, document);
    call->place.line = line;
    call->place.column = column;
    if (call->place.path)
        call->place.languages =
            call->folders.items[call->place.source].folder->live.settings.providers[provider];
    call_run(call, call->place.path ? work : nothing);
    return true;
}

bool handle_definition(struct server *server, json_t *id, json_t *params, struct error *error) {
    return start(server, id, params, PROVIDER_DEFINITION, definition, error);
}

bool handle_declaration(struct server *server, json_t *id, json_t *params, struct error *error) {
    return start(server, id, params, PROVIDER_DECLARATION, declaration, error);
}

bool handle_references(struct server *server, json_t *id, json_t *params, struct error *error) {
    return start(server, id, params, PROVIDER_REFERENCES, references, error);
}

bool handle_highlight(struct server *server, json_t *id, json_t *params, struct error *error) {
    return start(server, id, params, PROVIDER_DOCUMENT_HIGHLIGHT, highlight, error);
}

bool handle_outline(struct server *server, json_t *id, json_t *params, struct error *error) {
    return start(server, id, params, PROVIDER_DOCUMENT_SYMBOL, outline, error);
}

bool handle_hover(struct server *server, json_t *id, json_t *params, struct error *error) {
    return start(server, id, params, PROVIDER_HOVER, hover, error);
}

bool handle_completion(struct server *server, json_t *id, json_t *params, struct error *error) {
    return start(server, id, params, PROVIDER_COMPLETION, completion, error);
}
