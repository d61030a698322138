/* LSP's own types: what a client can do, positions, and edits. */
#pragma once

#include "index/base/utf8.h"
#include "protocol/rpc.h"

enum lsp_symbol_kind {
    LSP_MODULE = 2,
    LSP_NAMESPACE = 3,
    LSP_PACKAGE = 4,
    LSP_CLASS = 5,
    LSP_METHOD = 6,
    LSP_PROPERTY = 7,
    LSP_FIELD = 8,
    LSP_CONSTRUCTOR = 9,
    LSP_ENUM = 10,
    LSP_INTERFACE = 11,
    LSP_FUNCTION = 12,
    LSP_VARIABLE = 13,
    LSP_CONSTANT = 14,
    LSP_STRING = 15,
    LSP_OBJECT = 19,
    LSP_KEY = 20,
    LSP_ENUM_MEMBER = 22,
    LSP_STRUCT = 23,
    LSP_EVENT = 24,
};

enum lsp_message_type { LSP_ERROR = 1, LSP_WARNING = 2, LSP_INFO = 3 };

struct lsp_client {
    enum encoding encoding;
    uint32_t symbol_kinds, outline_kinds; /* a bit for each that it lists; 0 if it lists none */
    bool shows_progress, gives_configuration, nests_symbols, reads_markdown;
};

/* From the `capabilities` of `initialize`. The encoding is the first of the client's that we know. */
struct lsp_client lsp_client_read(json_t *capabilities);
const char *lsp_encoding_name(enum encoding encoding);
/* The kind itself, or an older one in its place if the client has `listed` its kinds and lacks this one. */
enum lsp_symbol_kind lsp_symbol_kind_for(uint32_t listed, enum lsp_symbol_kind kind);
/* The nearest CompletionItemKind, among those that every client knows. */
int lsp_completion_kind(enum lsp_symbol_kind kind);

json_t *lsp_position(uint32_t line, uint32_t character);
/* False unless it is a Position. */
bool lsp_read_position(json_t *position, uint32_t *line, uint32_t *character);
json_t *lsp_range(const struct span *span, enum encoding encoding);

/* Applies a TextDocumentContentChangeEvent. Positions beyond a line or the text mean its end. */
bool lsp_apply_change(struct buffer *text, json_t *change, enum encoding encoding, struct error *error);
