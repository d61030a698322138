/* The handler of tagseek/deps. */
#include "server/present/dependencies.h"
#include "server/lsp/call.h"
#include "server/lsp/handlers/handlers.h"
#include "server/lsp/handlers/paging.h"

static json_t *describe(struct call *call, const struct dependency_request *request,
                        const struct dependencies *found) {
    json_t *files = json_array(), *unresolved = json_array(), *exports = json_array();
    for (size_t i = 0; i < found->list.count; i++)
        if (dependency_is_listed(request, &found->list.items[i]))
            json_array_append_new(
                files, dependency_to_json(&found->list.items[i],
                                          folder_base(call->folders.items[call->place.source].folder)));
    for (size_t i = 0; i < found->unresolved.count; i++)
        json_array_append_new(
            unresolved, json_pack("{so so}", "module", json_text(found->unresolved.items[i].module), "range",
                                  lsp_range(&found->unresolved.items[i].span, call->client.encoding)));
    for (size_t i = 0; i < found->exports.count; i++)
        json_array_append_new(exports, json_text(found->exports.items[i]));
    struct buffer dot = paging_flag(call, "dot") ? dependencies_to_dot(found) : (struct buffer){0};
    json_t *result = json_pack("{so so so sb ss*}", "files", files, "unresolved", unresolved, "exports",
                               exports, "complete", found->complete, "dot", dot.data);
    buffer_release(&dot);
    return result;
}

static json_t *find(struct call *call, struct error *error) {
    if (!call->sources.count || (json_object_get(call->params, "uri") && !call->place.path)) {
        error_format(error, ERROR_INVALID, "uri must be that of a local file");
        return NULL;
    }
    struct dependency_request request = {&call->sources.items[call->place.source],
                                         call->place.path,
                                         paging_flag(call, "reverse"),
                                         paging_flag(call, "transitive") || paging_flag(call, "order"),
                                         paging_flag(call, "order"),
                                         &call->cancel};
    struct dependencies found;
    json_t *result = find_dependencies(&request, &found, error) ? describe(call, &request, &found) : NULL;
    dependencies_release(&found);
    return result;
}

bool handle_dependencies(struct server *server, json_t *id, json_t *params, struct error *error) {
    static const char *const flags[] = {"reverse", "transitive", "order", "dot"};
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (!paging_check_flag(params, flags[i], error))
            return false;
    struct call *call = call_create(server, id, params, NULL);
    call_locate(call, params);
    call_run(call, find);
    return true;
}
