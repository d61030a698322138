/* tagseek/search. */
#include "server/lsp/call.h"
#include "server/lsp/handlers.h"
#include "server/results.h"

/* The first partial result is one file, and each is twice the one before, up to this. */
enum { LARGEST_BATCH = 256 };

struct answer {
    struct call *call;
    json_t *token; /* NULL unless the client wants partial results */
    json_t *results;
    size_t batch_size;
};

static void send_partial(struct answer *answer) {
    if (!answer->token || !json_array_size(answer->results))
        return;
    server_post(answer->call->server,
                rpc_notification("$/progress", json_pack("{sO s{so}}", "token", answer->token, "value",
                                                         "results", answer->results)));
    answer->results = json_array();
    answer->batch_size = MINIMUM(answer->batch_size * 2, (size_t)LARGEST_BATCH);
}

static void add_result(void *context, const struct text_result *result) {
    struct answer *answer = context;
    char *uri = call_uri(answer->call, result->source, result->path);
    json_array_append_new(answer->results, result_to_json(result, uri, answer->call->client.encoding));
    free(uri);
    if (json_array_size(answer->results) >= answer->batch_size)
        send_partial(answer);
}

static json_t *describe_summary(const struct text_summary *summary, json_t *results, bool explain) {
    json_t *suggestions = json_array();
    for (size_t i = 0; i < summary->suggestions.count; i++)
        json_array_append_new(suggestions, json_text(summary->suggestions.items[i]));
    return json_pack("{sO sI sb ss* so ss*}", "results", results, "total", (json_int_t)summary->total,
                     "complete", summary->complete, "nextCursor", summary->next_cursor, "suggestions",
                     suggestions, "query", explain ? summary->query : NULL);
}

static json_t *search(struct call *call, struct error *error) {
    json_t *limit = json_object_get(call->params, "limit"),
           *token = json_object_get(call->params, "partialResultToken");
    struct answer answer = {call, json_is_null(token) ? NULL : token, json_array(), 1};
    struct text_request request = {
        .sources = call->sources.items,
        .source_count = call->sources.count,
        .query = json_member_text(call->params, "query"),
        .limit = (size_t)(json_is_integer(limit) ? json_integer_value(limit) : call->settings.search_limit),
        .cursor = json_string_value(json_object_get(call->params, "cursor")),
        .lines_per_file = (size_t)call->settings.lines_per_file,
        .scorer = call->settings.scorer,
        .explain = json_is_true(json_object_get(call->params, "explain")),
        .cancel = &call->cancel,
        .deliver = add_result,
        .context = &answer,
    };
    struct text_summary summary;
    json_t *result = NULL;
    if (search_text(&request, &summary, error)) {
        /* By LSP's rule, once results are streamed the answer itself has none. */
        send_partial(&answer);
        result = describe_summary(&summary, answer.results, request.explain);
    }
    json_decref(answer.results);
    text_summary_release(&summary);
    return result;
}

static bool is_absent(json_t *value) {
    return !value || json_is_null(value);
}

bool handle_search(struct server *server, json_t *id, json_t *params, struct error *error) {
    json_t *limit = json_object_get(params, "limit"), *cursor = json_object_get(params, "cursor");
    json_t *explain = json_object_get(params, "explain"),
           *token = json_object_get(params, "partialResultToken");
    if (!json_member_text(params, "query"))
        return error_set(error, ERROR_INVALID, "query must be a string, without NUL characters");
    if (!is_absent(limit) && (!json_is_integer(limit) || json_integer_value(limit) < 0))
        return error_set(error, ERROR_INVALID, "limit must be a whole number, or 0 for all");
    if (!is_absent(cursor) && !json_is_string(cursor))
        return error_set(error, ERROR_INVALID, "cursor must be a string");
    if (!is_absent(explain) && !json_is_boolean(explain))
        return error_set(error, ERROR_INVALID, "explain must be true or false");
    if (!is_absent(token) && !json_is_string(token) && !json_is_integer(token))
        return error_set(error, ERROR_INVALID, "partialResultToken must be an integer or a string");
    call_run(call_create(server, id, params, NULL), search);
    return true;
}
