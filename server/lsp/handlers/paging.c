#include "server/lsp/handlers/paging.h"

#include "server/lsp/messages.h"

/* The first partial result is one file, and each doubles what has been sent, up to this. */
enum { MAX_BATCH_SIZE = 256 };

static json_t *given(json_t *params, const char *key) {
    json_t *value = json_object_get(params, key);
    return json_is_null(value) ? NULL : value;
}

bool paging_check_flag(json_t *params, const char *key, struct error *error) {
    return !given(params, key) || json_is_boolean(given(params, key)) ||
           error_set(error, ERROR_INVALID, "%s must be true or false", key);
}

bool paging_check_count(json_t *params, const char *key, struct error *error) {
    json_t *count = given(params, key);
    return !count || (json_is_integer(count) && json_integer_value(count) >= 0) ||
           error_set(error, ERROR_INVALID, "%s must be a whole number, or 0 for all", key);
}

bool paging_check(json_t *params, const char *text_key, struct error *error) {
    json_t *cursor = given(params, "cursor"), *token = given(params, "partialResultToken");
    if (!json_member_text(params, text_key))
        return error_set(error, ERROR_INVALID, "%s must be a string, without NUL characters", text_key);
    if (!paging_check_count(params, "limit", error))
        return false;
    if (cursor && !json_is_string(cursor))
        return error_set(error, ERROR_INVALID, "cursor must be a string");
    if (token && !json_is_string(token) && !json_is_integer(token))
        return error_set(error, ERROR_INVALID, "partialResultToken must be an integer or a string");
    return paging_check_flag(params, "explain", error);
}

bool paging_flag(const struct call *call, const char *key) {
    return json_is_true(json_object_get(call->params, key));
}

size_t paging_limit(const struct call *call, int64_t usual) {
    json_t *limit = given(call->params, "limit");
    return (size_t)(limit ? json_integer_value(limit) : usual);
}

#define OPENING "{\"results\":["

static void send_partial(struct page_writer *writer) {
    if (!writer->waiting || !given(writer->call->params, "partialResultToken"))
        return;
    buffer_append_text(&writer->message, "]}" RPC_END_PROGRESS);
    writer->bytes += writer->message.length;
    writer->sent += writer->waiting;
    server_post(writer->call->server, writer->message);
    writer->message = (struct buffer){0};
    writer->waiting = 0;
}

static void begin_message(struct page_writer *writer, json_t *token) {
    writer->message = token ? rpc_begin_progress(token) : rpc_begin_result(writer->call->id);
    buffer_append_text(&writer->message, OPENING);
}

struct buffer *page_begin_result(struct page_writer *writer) {
    if (writer->waiting++)
        buffer_append_byte(&writer->message, ',');
    else
        begin_message(writer, given(writer->call->params, "partialResultToken"));
    return &writer->message;
}

void page_end_result(struct page_writer *writer) {
    if (writer->waiting >= MINIMUM(writer->sent, (size_t)MAX_BATCH_SIZE))
        send_partial(writer);
}

void page_finish(struct page_writer *writer, json_t *rest) {
    if (!rest) {
        buffer_release(&writer->message);
        return;
    }
    /* By LSP's rule, once results are streamed the answer itself has none. */
    send_partial(writer);
    if (!writer->waiting)
        begin_message(writer, NULL);
    struct buffer members = json_print(rest);
    buffer_format(&writer->message, "],%s" RPC_END_RESULT, members.data + 1);
    buffer_release(&members);
    writer->call->answer = writer->message;
}
