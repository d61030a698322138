#include "index/nav/resolve/site.h"

#include <assert.h>
#include <ctype.h>

struct site site_of(struct navigator *navigator, size_t index) {
    assert(navigator->subject);
    const struct code *code = navigator->subject;
    const struct lexemes *lexemes = &code->lexemes;
    const struct lexeme *word = lexeme_at(lexemes, index);
    struct site site = {navigator_name(navigator, lexemes->text + word->start, word->end - word->start),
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

struct site site_at(struct navigator *navigator, size_t offset) {
    assert(navigator->subject);
    const struct lexemes *lexemes = &navigator->subject->lexemes;
    struct name_bounds bounds = name_around(lexemes->names, lexemes->text, lexemes->length, offset);
    struct site site = {NULL, bounds.start, bounds.end, .index = NO_LEXEME, .qualifier = NO_LEXEME};
    size_t index = lexemes_seek(lexemes, site.start);
    const struct lexeme *lexeme = lexeme_at(lexemes, index);
    bool is_lexeme = lexeme->type && lexeme->start <= site.start;
    if (site.start == site.end || isdigit((unsigned char)lexemes->text[site.start]) ||
        (is_lexeme && lexeme->type == LEXEME_STRING))
        return site;
    if (is_lexeme && lexeme->type == LEXEME_WORD)
        return site_of(navigator, index);
    site.name = navigator_name(navigator, lexemes->text + site.start, site.end - site.start);
    return site;
}
