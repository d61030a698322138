/* Hover: the signature of a name's definition, and its comment. */
#include "index/nav/code/comments.h"
#include "index/nav/code/extent.h"
#include "index/nav/resolve/resolution.h"

enum { MAX_LINES = 12, MAX_SIGNATURE_LENGTH = 1200 };

/* The lexemes of a definition's signature: a function or a type without its body, and anything else whole. */
static struct run head_of(const struct code *code, const struct symbol *symbol) {
    const struct lexemes *lexemes = &code->lexemes;
    struct extent extent = extent_of(code, symbol);
    struct run head = {lexemes_seek(lexemes, extent.start), lexemes_seek(lexemes, extent.end - 1)};
    bool has_body = kind_is_callable(symbol->kind) ||
                    (kind_is_type(symbol->kind) && symbol->kind != KIND_TYPE) ||
                    symbol->kind == KIND_MODULE || symbol->kind == KIND_NAMESPACE ||
                    symbol->kind == KIND_CONSTRUCTOR || symbol->kind == KIND_HEADING;
    for (size_t at = lexemes_seek(lexemes, symbol->offset) + 1; has_body && at <= head.last;
         at = lexeme_skip(lexemes, at))
        if (code_has(code, DIALECT_BRACES)
                ? lexeme_is(lexemes, at, "{") && !lexeme_is(lexemes, at - 1, "interface : < |")
                : lexeme_at(lexemes, at)->leads_line ||
                      (lexeme_is(lexemes, at, ":") && code_has(code, DIALECT_ASSIGNMENT_BINDS) &&
                       !code_has(code, DIALECT_BARE_MEMBERS)))
            head.last = at - 1;
    head.last -= head.last > head.first && lexeme_is(lexemes, head.last, ";");
    return head;
}

static char *print_head(const struct lexemes *lexemes, struct run head) {
    const char *start = lexemes->text + lexeme_at(lexemes, head.first)->start;
    size_t whole = MAXIMUM(lexeme_at(lexemes, head.last)->end, lexeme_at(lexemes, head.first)->end) -
                   lexeme_at(lexemes, head.first)->start,
           length = whole > MAX_SIGNATURE_LENGTH ? utf8_floor(start, MAX_SIGNATURE_LENGTH) : whole;
    struct buffer text = {0};
    comments_append_dedented(&text, start, length, lexeme_indent(lexemes, head.first));
    const char *cut = text_line(buffer_text(&text), MAX_LINES);
    if (*cut || length < whole) {
        buffer_resize(&text, (size_t)(cut - text.data));
        buffer_append_text(&text, "…");
    }
    return buffer_detach(&text);
}

/* Finds the file and the signature of a resolution's best definition. Returns false if there is none, or it
 * is not in its file's lexemes. */
static bool find_head(struct navigator *navigator, const struct resolution *resolution, struct code **code,
                      struct run *head) {
    const struct definition *definition =
        resolution->definitions.count && !resolution->is_module ? &resolution->definitions.items[0] : NULL;
    *code = definition ? navigator_code(navigator, definition->source, definition->path) : NULL;
    if (!*code)
        return false;
    size_t offset = code_offset(*code, definition->span.line, definition->span.start[ENCODING_UTF8],
                                ENCODING_UTF8),
           index = lexemes_seek(&(*code)->lexemes, offset);
    const struct symbol *symbol = code_symbol_at(*code, offset);
    const struct import *import = imports_around(&(*code)->analysis->imports, (uint32_t)offset);
    if (resolution->is_local)
        *head = (struct run){resolution->binding.item.first,
                             resolution->binding.item.last -
                                 lexeme_is(&(*code)->lexemes, resolution->binding.item.last, ";")};
    else if (import)
        *head = (struct run){lexemes_seek(&(*code)->lexemes, import->start),
                             lexemes_seek(&(*code)->lexemes, import->end - 1)};
    else
        *head = symbol ? head_of(*code, symbol) : (struct run){index, index};
    return head->last < (*code)->lexemes.list.count;
}

static void describe(struct navigator *navigator, struct description *description) {
    struct site site;
    struct resolution resolution = resolution_of_request(navigator, SOUGHT_DEFINITION, &site);
    struct code *code;
    struct run head;
    if (site.name && find_head(navigator, &resolution, &code, &head)) {
        struct buffer comment = {0};
        *description = (struct description){
            code_span(navigator->subject, site.start, site.end), print_head(&code->lexemes, head), NULL,
            string_copy(code->analysis->language ? code->analysis->language : ""), string_copy(code->path)};
        if (!resolution.is_local || resolution.binding.kind != KIND_PARAMETER)
            comments_append(&comment, code, head);
        /* In C, it is often the header that has the comment. */
        struct resolution declared = comment.length || resolution.is_local
                                         ? (struct resolution){0}
                                         : resolution_of(navigator, &site, SOUGHT_DECLARATION, 0);
        if (declared.definitions.count && find_head(navigator, &declared, &code, &head) &&
            declared.definitions.items[0].declaration)
            comments_append(&comment, code, head);
        description->comment = buffer_detach(&comment);
        resolution_release(&declared);
    }
    resolution_release(&resolution);
}

bool find_description(const struct navigation_request *request, struct description *description,
                      struct error *error) {
    struct navigator navigator;
    *description = (struct description){0};
    if (navigator_open(&navigator, request, error) && navigator.subject)
        describe(&navigator, description);
    return navigator_close(&navigator, error);
}

void description_release(struct description *description) {
    free(description->signature);
    free(description->comment);
    free(description->language);
    free(description->path);
}
