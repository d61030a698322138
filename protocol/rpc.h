/* Parses and prints JSON-RPC 2.0 messages, and has the helpers for JSON that the server shares. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"

#include <jansson.h>

enum rpc_code {
    RPC_PARSE_ERROR = -32700,
    RPC_INVALID_REQUEST = -32600,
    RPC_METHOD_NOT_FOUND = -32601,
    RPC_INVALID_PARAMS = -32602,
    RPC_SERVER_NOT_INITIALIZED = -32002,
    RPC_REQUEST_CANCELLED = -32800,
    RPC_REQUEST_FAILED = -32803,
};

enum rpc_type { RPC_REQUEST, RPC_NOTIFICATION, RPC_RESPONSE, RPC_MALFORMED };

/* The fields borrow from `json`, which the caller releases. Those that are absent are NULL. */
struct rpc_message {
    json_t *json;
    enum rpc_type type;
    json_t *id, *params, *result;
    const char *method;
    /* For RPC_MALFORMED. */
    enum rpc_code code;
    struct error error;
};

/* Malformed UTF-8 and lone surrogates, which editors do send, are read as U+FFFD. */
void rpc_parse(struct rpc_message *message, const char *body, size_t length);

/* Each gives the text of a message, and takes over its last argument. `id` is borrowed. Both `id` and `data`
 * may be NULL. */
struct buffer rpc_result(json_t *id, json_t *result);
struct buffer rpc_error(json_t *id, enum rpc_code code, const char *text, json_t *data);
struct buffer rpc_request(json_int_t id, const char *method, json_t *params);
struct buffer rpc_notification(const char *method, json_t *params);

/* For a result, or the value of a $/progress, that is written as text: append that, and then the end. */
struct buffer rpc_begin_result(json_t *id);
struct buffer rpc_begin_progress(json_t *token);
#define RPC_END_RESULT "}"
#define RPC_END_PROGRESS "}}"

/* For JSON that is too large to be built as values first. These write at `to`, and return the new end. The
 * text must be well-formed. */
#define JSON_TEXT_ROOM(length) (6 * (length) + 2)
char *json_put_text(char *to, const char *text, size_t length);
char *json_put_number(char *to, uint32_t number);

/* A JSON string of any bytes: malformed UTF-8, as in some file names, becomes U+FFFD. */
json_t *json_text(const char *text);
json_t *json_text_sized(const char *text, size_t length);
/* In ISO 8601, from seconds since the epoch. */
json_t *json_time(int64_t seconds);
/* The member's text; NULL unless it is a string without a NUL in it. */
const char *json_member_text(const json_t *object, const char *key);
/* Follows keys down through objects, until a NULL key. */
json_t *json_descend(json_t *value, ...) __attribute__((sentinel));
/* Compact text. Takes over `value`. */
struct buffer json_print(json_t *value);
