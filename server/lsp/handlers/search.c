/* The handler of tagseek/search. */
#include "server/lsp/handlers/handlers.h"
#include "server/lsp/handlers/paging.h"
#include "server/present/results.h"

static void add_result(void *context, const struct text_result *result) {
    struct page_writer *writer = context;
    char *uri = call_uri(writer->call, result->source, result->path);
    struct buffer json = json_print(result_to_json(result, uri, writer->call->client.encoding));
    buffer_append(page_begin_result(writer), json.data, json.length);
    page_end_result(writer);
    buffer_release(&json);
    free(uri);
}

static json_t *describe_summary(const struct text_summary *summary, bool explain) {
    json_t *suggestions = json_array();
    for (size_t i = 0; i < summary->suggestions.count; i++)
        json_array_append_new(suggestions, json_text(summary->suggestions.items[i]));
    return json_pack("{sI sb so* ss* so ss* ss*}", "total", (json_int_t)summary->total, "complete",
                     summary->complete, "historyUnread", summary->is_history_unread ? json_true() : NULL,
                     "nextCursor", summary->next_cursor, "suggestions", suggestions, "query",
                     explain ? summary->query : NULL, "prepared", explain ? summary->prepared : NULL);
}

static size_t lines_per_file(const struct call *call) {
    json_t *given = json_object_get(call->params, "linesPerFile");
    if (!json_is_integer(given))
        return (size_t)call->settings.lines_per_file;
    return json_integer_value(given) ? (size_t)json_integer_value(given) : SIZE_MAX;
}

static json_t *search(struct call *call, struct error *error) {
    struct page_writer writer = {.call = call};
    struct text_request request = {
        .sources = call->sources.items,
        .source_count = call->sources.count,
        .query = json_member_text(call->params, "query"),
        .limit = paging_limit(call, call->settings.search_limit),
        .cursor = json_string_value(json_object_get(call->params, "cursor")),
        .lines_per_file = lines_per_file(call),
        .scorer = call->settings.scorer,
        .explain = paging_flag(call, "explain"),
        .cancel = &call->cancel,
        .deliver = add_result,
        .context = &writer,
    };
    struct text_summary summary;
    page_finish(&writer,
                search_text(&request, &summary, error) ? describe_summary(&summary, request.explain) : NULL);
    text_summary_release(&summary);
    return NULL;
}

bool handle_search(struct server *server, json_t *id, json_t *params, struct error *error) {
    if (!paging_check(params, "query", error) || !paging_check_count(params, "linesPerFile", error))
        return false;
    call_run(call_create(server, id, params, NULL), search);
    return true;
}
