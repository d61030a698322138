#include "index/analyze/macros/constant_header.h"

#include "index/analyze/lang/positions.h"
#include "index/analyze/macros/pp_token.h"
#include "index/base/strings.h"

static bool is_plain_name(struct pp_token name) {
    unsigned char all = 0;
    for (size_t i = 0; i < name.length; i++)
        all |= (unsigned char)name.text[i];
    return name.type == PP_WORD && all < 0x80 && name.length < SYMBOL_NAME_LIMIT &&
           name.text[name.length] != '(';
}

/* Returns false if the directive is one for ctags. */
static bool read_directive(const struct buffer *text, struct pp_token directive, struct symbols *symbols) {
    struct pp_lexer rest;
    struct pp_token keyword = pp_directive_name(directive, &rest);
    struct pp_token name = pp_next(&rest);
    /* ctags passes over what `#if 0` leaves out. */
    if (!pp_is(keyword, "define"))
        return string_among_exactly("if ifdef ifndef elif else endif include undef pragma", keyword.text,
                                    keyword.length) &&
               (name.type != PP_LITERAL || *name.text != '0');
    if (!is_plain_name(name) || memchr(directive.text, '\n', directive.length))
        return false;
    vector_push(&symbols->list, (struct symbol){.name = arena_copy(&symbols->names, name.text, name.length),
                                                .container = "",
                                                .span.length = {name.length},
                                                .offset = (uint32_t)(name.text - text->data),
                                                .kind = KIND_DEFINE});
    return true;
}

bool constant_header_tag(const struct buffer *text, size_t limit, struct symbols *symbols) {
    struct pp_lexer lexer = pp_lexer_over(buffer_text(text), text->length);
    lexer.has_directives = true;
    struct pp_token token;
    while ((token = pp_next(&lexer)).type == PP_DIRECTIVE && read_directive(text, token, symbols) &&
           symbols->list.count <= limit) {
    }
    if (token.type == PP_END)
        symbols_place(symbols, text);
    else
        symbols_release(symbols);
    return token.type == PP_END;
}
