#include "index/nav/resolve/site.h"

#include <assert.h>
#include <ctype.h>

struct site site_of(struct navigator *navigator, size_t index) {
    assert(navigator->subject);
    const struct code *code = navigator->subject;
    const struct lexemes *lexemes = &code->lexemes;
    const struct lexeme *word = lexeme_at(lexemes, index);
    struct site site = {lexeme_copy(lexemes, index, &navigator->arena),
                        word->start,
                        word->end,
                        index,
                        NO_LEXEME,
                        .is_member = lexeme_is_member(lexemes, index),
                        .is_called = lexeme_is(lexemes, index + 1, "(")};
    if (site.is_member || lexeme_is(lexemes, index - 1, "::"))
        site.qualifier = index - 2;
    site.is_key = code_has(code, DIALECT_BRACES) && lexeme_is(lexemes, index + 1, ":") &&
                  lexeme_is(lexemes, index - 1, "{ ,") && lexeme_is(lexemes, word->parent, "{") &&
                  !code_has(code, DIALECT_PREPROCESSOR);
    if (code_has(code, DIALECT_PREPROCESSOR) && lexeme_is(lexemes, index - 1, "struct union class"))
        site.tagged = lexeme_is(lexemes, index - 1, "union") ? KIND_BIT(KIND_UNION)
                                                             : KIND_BIT(KIND_STRUCT) | KIND_BIT(KIND_CLASS);
    if (code_has(code, DIALECT_PREPROCESSOR) &&
        (lexeme_is(lexemes, index - 1, "enum") || (site.tagged && lexeme_is(lexemes, index - 2, "enum"))))
        site.tagged = KIND_BIT(KIND_ENUM);
    return site;
}

void site_bounds(const struct code *code, size_t offset, size_t *start, size_t *end) {
    const char *text = code->lexemes.text, *text_end = text + code->lexemes.length;
    for (*start = offset;
         *start && offset - *start < SYMBOL_NAME_LIMIT &&
         name_character_width(code->lexemes.dialect, text + utf8_floor(text, *start - 1), text_end);)
        *start = utf8_floor(text, *start - 1);
    *end = offset;
    for (size_t width; *end - offset < SYMBOL_NAME_LIMIT &&
                       (width = name_character_width(code->lexemes.dialect, text + *end, text_end));)
        *end += width;
}

struct site site_at(struct navigator *navigator, size_t offset) {
    assert(navigator->subject);
    const struct lexemes *lexemes = &navigator->subject->lexemes;
    struct site site = {.index = NO_LEXEME, .qualifier = NO_LEXEME};
    site_bounds(navigator->subject, offset, &site.start, &site.end);
    size_t index = lexemes_seek(lexemes, site.start);
    const struct lexeme *lexeme = lexeme_at(lexemes, index);
    bool is_lexeme = lexeme->type && lexeme->start <= site.start;
    if (site.start == site.end || isdigit((unsigned char)lexemes->text[site.start]) ||
        (is_lexeme && lexeme->type == LEXEME_STRING))
        return site;
    if (is_lexeme && lexeme->type == LEXEME_WORD)
        return site_of(navigator, index);
    site.name = arena_copy(&navigator->arena, lexemes->text + site.start, site.end - site.start);
    return site;
}
