#include "protocol/lsp.h"

#include "index/base/strings.h"

static const char *const encoding_names[ENCODING_COUNT] = {"utf-8", "utf-16", "utf-32"};

static enum encoding choose_encoding(json_t *offered) {
    for (size_t i = 0; i < json_array_size(offered); i++)
        for (enum encoding encoding = 0; encoding < ENCODING_COUNT; encoding++)
            if (string_equal(json_string_value(json_array_get(offered, i)), encoding_names[encoding]))
                return encoding;
    return ENCODING_UTF16;
}

struct lsp_client lsp_client_read(json_t *capabilities) {
    struct lsp_client client = {
        .encoding = choose_encoding(json_descend(capabilities, "general", "positionEncodings", NULL)),
        .shows_progress = json_is_true(json_descend(capabilities, "window", "workDoneProgress", NULL)),
        .gives_configuration = json_is_true(json_descend(capabilities, "workspace", "configuration", NULL)),
    };
    json_t *kinds = json_descend(capabilities, "workspace", "symbol", "symbolKind", "valueSet", NULL);
    for (size_t i = 0; i < json_array_size(kinds); i++)
        client.symbol_kinds |= (uint32_t)1 << (json_integer_value(json_array_get(kinds, i)) & 31);
    return client;
}

const char *lsp_encoding_name(enum encoding encoding) {
    return encoding_names[encoding];
}

enum lsp_symbol_kind lsp_symbol_kind_for(const struct lsp_client *client, enum lsp_symbol_kind kind) {
    static const enum lsp_symbol_kind older[] = {[LSP_OBJECT] = LSP_VARIABLE,
                                                 [LSP_KEY] = LSP_PROPERTY,
                                                 [LSP_ENUM_MEMBER] = LSP_CONSTANT,
                                                 [LSP_STRUCT] = LSP_CLASS,
                                                 [LSP_EVENT] = LSP_FIELD};
    bool known = !client->symbol_kinds || client->symbol_kinds >> kind & 1;
    return known || !older[kind] ? kind : older[kind];
}

json_t *lsp_range(const struct span *span, enum encoding encoding) {
    json_int_t line = span->line, start = span->start[encoding];
    return json_pack("{s{sI sI} s{sI sI}}", "start", "line", line, "character", start, "end", "line", line,
                     "character", start + span->length[encoding]);
}

static size_t line_end(const struct buffer *text, size_t at) {
    /* A NUL in the text stops strcspn(), but not the line. */
    while ((at += strcspn(text->data + at, "\r\n")) < text->length && !text->data[at])
        at++;
    return at;
}

static bool find_offset(const struct buffer *text, json_t *position, enum encoding encoding, size_t *offset) {
    json_int_t line, character;
    if (json_unpack(position, "{sI sI}", "line", &line, "character", &character) != 0 || line < 0 ||
        character < 0)
        return false;
    size_t at = 0;
    for (; line && at < text->length; line--) {
        at = line_end(text, at);
        at += at == text->length ? 0 : text->data[at] == '\r' && text->data[at + 1] == '\n' ? 2 : 1;
    }
    *offset = at + utf8_advance(text->data + at, line_end(text, at) - at, (size_t)character, encoding);
    return true;
}

bool lsp_apply_change(struct buffer *text, json_t *change, enum encoding encoding, struct error *error) {
    json_t *inserted = json_object_get(change, "text"), *range = json_object_get(change, "range");
    size_t start = 0, end = text->length;
    buffer_reserve(text, 0);
    if (!json_is_string(inserted))
        return error_set(error, ERROR_INVALID, "a change has no text");
    if (range && !json_is_null(range) &&
        (!find_offset(text, json_object_get(range, "start"), encoding, &start) ||
         !find_offset(text, json_object_get(range, "end"), encoding, &end) || end < start))
        return error_set(error, ERROR_INVALID, "a change has a malformed range");
    buffer_splice(text, start, end - start, json_string_value(inserted), json_string_length(inserted));
    return true;
}
