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

static uint32_t read_kinds(json_t *capability) {
    json_t *kinds = json_descend(capability, "symbolKind", "valueSet", NULL);
    uint32_t set = 0;
    for (size_t i = 0; i < json_array_size(kinds); i++)
        set |= (uint32_t)1 << (json_integer_value(json_array_get(kinds, i)) & 31);
    return set;
}

/* A client that lists no formats gets Markdown, which reads well enough as plain text. */
static bool reads_markdown(json_t *formats) {
    for (size_t i = 0; i < json_array_size(formats); i++)
        if (string_equal(json_string_value(json_array_get(formats, i)), "markdown"))
            return true;
    return !json_array_size(formats);
}

struct lsp_client lsp_client_read(json_t *capabilities) {
    json_t *outline = json_descend(capabilities, "textDocument", "documentSymbol", NULL);
    return (struct lsp_client){
        .encoding = choose_encoding(json_descend(capabilities, "general", "positionEncodings", NULL)),
        .shows_progress = json_is_true(json_descend(capabilities, "window", "workDoneProgress", NULL)),
        .gives_configuration = json_is_true(json_descend(capabilities, "workspace", "configuration", NULL)),
        .symbol_kinds = read_kinds(json_descend(capabilities, "workspace", "symbol", NULL)),
        .outline_kinds = read_kinds(outline),
        .nests_symbols = json_is_true(json_object_get(outline, "hierarchicalDocumentSymbolSupport")),
        .reads_markdown =
            reads_markdown(json_descend(capabilities, "textDocument", "hover", "contentFormat", NULL)),
    };
}

const char *lsp_encoding_name(enum encoding encoding) {
    return encoding_names[encoding];
}

enum lsp_symbol_kind lsp_symbol_kind_for(uint32_t listed, enum lsp_symbol_kind kind) {
    static const enum lsp_symbol_kind older[] = {[LSP_OBJECT] = LSP_VARIABLE,
                                                 [LSP_KEY] = LSP_PROPERTY,
                                                 [LSP_ENUM_MEMBER] = LSP_CONSTANT,
                                                 [LSP_STRUCT] = LSP_CLASS,
                                                 [LSP_EVENT] = LSP_FIELD};
    bool known = !listed || listed >> kind & 1;
    return known || !older[kind] ? kind : older[kind];
}

int lsp_completion_kind(enum lsp_symbol_kind kind) {
    enum {
        TEXT = 1,
        METHOD,
        FUNCTION,
        CONSTRUCTOR,
        FIELD,
        VARIABLE,
        CLASS,
        INTERFACE,
        MODULE,
        PROPERTY,
        VALUE = 12,
        ENUM
    };
    static const int kinds[LSP_EVENT + 1] = {[LSP_MODULE] = MODULE,     [LSP_NAMESPACE] = MODULE,
                                             [LSP_PACKAGE] = MODULE,    [LSP_CLASS] = CLASS,
                                             [LSP_METHOD] = METHOD,     [LSP_PROPERTY] = PROPERTY,
                                             [LSP_FIELD] = FIELD,       [LSP_CONSTRUCTOR] = CONSTRUCTOR,
                                             [LSP_ENUM] = ENUM,         [LSP_INTERFACE] = INTERFACE,
                                             [LSP_FUNCTION] = FUNCTION, [LSP_VARIABLE] = VARIABLE,
                                             [LSP_CONSTANT] = VALUE,    [LSP_KEY] = PROPERTY,
                                             [LSP_ENUM_MEMBER] = VALUE, [LSP_STRUCT] = CLASS,
                                             [LSP_EVENT] = FIELD};
    return kinds[kind] ? kinds[kind] : TEXT;
}

json_t *lsp_position(uint32_t line, uint32_t character) {
    return json_pack("{sI sI}", "line", (json_int_t)line, "character", (json_int_t)character);
}

bool lsp_read_position(json_t *position, uint32_t *line, uint32_t *character) {
    json_int_t numbers[2] = {-1, -1};
    json_unpack(position, "{sI sI}", "line", &numbers[0], "character", &numbers[1]);
    *line = (uint32_t)MINIMUM(numbers[0], (json_int_t)UINT32_MAX);
    *character = (uint32_t)MINIMUM(numbers[1], (json_int_t)UINT32_MAX);
    return numbers[0] >= 0 && numbers[1] >= 0;
}

json_t *lsp_range(const struct span *span, enum encoding encoding) {
    uint32_t start = span->start[encoding];
    return json_pack("{so so}", "start", lsp_position(span->line, start), "end",
                     lsp_position(span->line, start + span->length[encoding]));
}

static size_t line_end(const struct buffer *text, size_t at) {
    /* A NUL in the text stops strcspn(), but not the line. */
    while ((at += strcspn(text->data + at, "\r\n")) < text->length && !text->data[at])
        at++;
    return at;
}

static bool find_offset(const struct buffer *text, json_t *position, enum encoding encoding, size_t *offset) {
    uint32_t line, character;
    if (!lsp_read_position(position, &line, &character))
        return false;
    size_t at = 0;
    for (; line && at < text->length; line--) {
        at = line_end(text, at);
        at += at == text->length ? 0 : text->data[at] == '\r' && text->data[at + 1] == '\n' ? 2 : 1;
    }
    *offset = at + utf8_advance(text->data + at, line_end(text, at) - at, character, encoding);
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
