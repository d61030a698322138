#include "protocol/rpc.h"

#include "index/base/utf8.h"

#include <ctype.h>
#include <stdlib.h>
#include <time.h>

enum { MAX_VALUES = 2000000 };

/* The code unit of a \uXXXX escape, or 0. */
static unsigned escaped_unit(const char *text) {
    if (text[0] != '\\' || text[1] != 'u')
        return 0;
    for (int i = 2; i < 6; i++)
        if (!isxdigit((unsigned char)text[i]))
            return 0;
    return (unsigned)strtoul((char[]){text[2], text[3], text[4], text[5], 0}, NULL, 16);
}

static void replace_lone_surrogates(char *text) {
    while ((text = strchr(text, '\\')) && text[1]) {
        unsigned unit = escaped_unit(text);
        bool paired = unit >> 10 == 0xd800 >> 10 && escaped_unit(text + 6) >> 10 == 0xdc00 >> 10;
        for (int i = 0; !paired && unit >> 11 == 0xd800 >> 11 && i < 4; i++)
            text[2 + i] = "fffd"[i];
        text += paired ? 12 : 2;
    }
}

/* Each JSON value costs jansson far more memory than its text has bytes, so their number is limited. */
static bool has_too_many_values(const char *body, size_t length) {
    size_t count = 0;
    bool in_string = false;
    for (size_t at = 0; length > MAX_VALUES && at < length; at += 1 + (in_string && body[at] == '\\')) {
        in_string ^= body[at] == '"';
        count += !in_string && (body[at] == ',' || body[at] == '[' || body[at] == '{');
    }
    return count > MAX_VALUES;
}

static json_t *load(const char *body, size_t length, json_error_t *problem) {
    json_t *json = json_loadb(body, length, JSON_ALLOW_NUL | JSON_DECODE_ANY, problem);
    if (json)
        return json;
    struct buffer repaired = {0};
    buffer_reserve(&repaired, length);
    utf8_append_repaired(&repaired, body, length);
    replace_lone_surrogates(repaired.data);
    json = json_loadb(repaired.data, repaired.length, JSON_ALLOW_NUL | JSON_DECODE_ANY, problem);
    buffer_release(&repaired);
    return json;
}

static const char *classify(struct rpc_message *message) {
    json_t *json = message->json, *id = json_object_get(json, "id");
    if (!json_is_object(json))
        return "a message must be an object; there are no batches";
    if (json_is_integer(id) || json_is_string(id))
        message->id = id;
    if (!json_object_get(json, "method") && id &&
        (json_object_get(json, "result") || json_object_get(json, "error"))) {
        message->result = json_object_get(json, "result");
        message->type = RPC_RESPONSE;
        return NULL;
    }
    const char *version = json_member_text(json, "jsonrpc");
    message->method = json_member_text(json, "method");
    message->params = json_object_get(json, "params");
    if (id && !message->id)
        return "the id must be an integer or a string";
    if (!version || strcmp(version, "2.0") != 0)
        return "jsonrpc must be \"2.0\"";
    if (!message->method)
        return "the method must be a string";
    message->type = id ? RPC_REQUEST : RPC_NOTIFICATION;
    return NULL;
}

void rpc_parse(struct rpc_message *message, const char *body, size_t length) {
    json_error_t problem;
    *message = (struct rpc_message){.type = RPC_MALFORMED, .code = RPC_PARSE_ERROR};
    if (has_too_many_values(body, length)) {
        error_format(&message->error, ERROR_INVALID, "the message has more than the limit of %d values",
                     MAX_VALUES);
        return;
    }
    message->json = load(body, length, &problem);
    const char *fault = message->json ? classify(message) : NULL;
    message->code = message->json ? RPC_INVALID_REQUEST : RPC_PARSE_ERROR;
    if (!message->json)
        error_format(&message->error, ERROR_INVALID, "not JSON, at byte %d: %s", problem.position,
                     problem.text);
    else if (fault)
        error_format(&message->error, ERROR_INVALID, "%s", fault);
}

static int append(const char *bytes, size_t length, void *buffer) {
    buffer_append(buffer, bytes, length);
    return 0;
}

struct buffer json_print(json_t *value) {
    struct buffer text = {0};
    /* Fifteen digits print any score without the noise of its last bits. */
    json_dump_callback(value, append, &text, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    json_decref(value);
    return text;
}

struct buffer rpc_result(json_t *id, json_t *result) {
    return json_print(json_pack("{ss sO? so?}", "jsonrpc", "2.0", "id", id, "result", result));
}

struct buffer rpc_error(json_t *id, enum rpc_code code, const char *text, json_t *data) {
    return json_print(json_pack("{ss sO? s{si so so*}}", "jsonrpc", "2.0", "id", id, "error", "code", code,
                                "message", json_text(text), "data", data));
}

struct buffer rpc_request(json_int_t id, const char *method, json_t *params) {
    return json_print(
        json_pack("{ss sI ss so}", "jsonrpc", "2.0", "id", id, "method", method, "params", params));
}

struct buffer rpc_notification(const char *method, json_t *params) {
    return json_print(json_pack("{ss ss so}", "jsonrpc", "2.0", "method", method, "params", params));
}

/* `message` ends with a null and then `closing`. */
static struct buffer cut_before_null(struct buffer message, const char *closing) {
    buffer_resize(&message, message.length - strlen("null") - strlen(closing));
    return message;
}

struct buffer rpc_begin_result(json_t *id) {
    return cut_before_null(rpc_result(id, NULL), RPC_END_RESULT);
}

struct buffer rpc_begin_progress(json_t *token) {
    return cut_before_null(rpc_notification("$/progress", json_pack("{sO sn}", "token", token, "value")),
                           RPC_END_PROGRESS);
}

char *json_put_text(char *to, const char *text, size_t length) {
    *to++ = '"';
    for (const char *end = text + length; text < end; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte >= ' ' && byte != '"' && byte != '\\') {
            *to++ = *text;
        } else if (byte >= ' ' || byte == '\t') {
            *to++ = '\\';
            *to++ = (char)(byte == '\t' ? 't' : byte);
        } else {
            to += snprintf(to, sizeof "\\u0000", "\\u%04x", byte);
        }
    }
    *to++ = '"';
    return to;
}

char *json_put_number(char *to, uint32_t number) {
    char *end = to + 1;
    for (uint32_t rest = number; rest >= 10; rest /= 10)
        end++;
    for (char *at = end; at > to; number /= 10)
        *--at = (char)('0' + number % 10);
    return end;
}

json_t *json_text_sized(const char *text, size_t length) {
    json_t *string = json_stringn(text, length);
    if (string)
        return string;
    struct buffer repaired = {0};
    utf8_append_repaired(&repaired, text, length);
    string = json_stringn(buffer_text(&repaired), repaired.length);
    buffer_release(&repaired);
    return string;
}

json_t *json_text(const char *text) {
    return json_text_sized(text, strlen(text));
}

const char *json_member_text(const json_t *object, const char *key) {
    const json_t *member = json_object_get(object, key);
    const char *text = json_string_value(member);
    return text && strlen(text) == json_string_length(member) ? text : NULL;
}

json_t *json_descend(json_t *value, ...) {
    va_list keys;
    va_start(keys, value);
    for (const char *key; (key = va_arg(keys, const char *));)
        value = json_object_get(value, key);
    va_end(keys);
    return value;
}

json_t *json_time(int64_t seconds) {
    char text[64] = "";
    struct tm parts;
    if (gmtime_r(&(time_t){seconds}, &parts))
        strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", &parts);
    return json_string(text);
}
