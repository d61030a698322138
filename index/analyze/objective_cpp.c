#include "index/analyze/objective_cpp.h"

#include "index/analyze/lang/lexemes.h"
#include "index/analyze/lang/positions.h"

bool tagging_is_objective_cpp(const struct tagging *tagging) {
    return tagging_suits_ctags(tagging) && string_equal(tagging->language.name, "ObjectiveC") &&
           string_ends_with(tagging->language.ctags_name, ".mm");
}

/* The first lexeme from `index` on that is one of `texts`, or else the last of all. */
static size_t find(const struct lexemes *lexemes, size_t index, const char *texts) {
    while (index + 1 < lexemes->list.count && !lexeme_is(lexemes, index, texts))
        index++;
    return index;
}

/* The last lexeme of `@implementation Name (Category) : Super { variables }`, from its name on. */
static size_t implementation_head_last(const struct lexemes *lexemes, size_t last) {
    while (lexeme_is(lexemes, last + 1, "( : {"))
        last = lexeme_is(lexemes, last + 1, ":") ? last + 2 : lexeme_skip(lexemes, last + 1) - 1;
    return last;
}

/* Whether a lexeme starts `@class Name;` or `@protocol Name;`. ctags would wait for the latter's @end. */
static bool is_forward_declaration(const struct lexemes *lexemes, size_t first) {
    return lexeme_is(lexemes, first + 1, "class protocol") && lexeme_is(lexemes, first + 3, "; ,");
}

/* The last lexeme of the Objective-C declaration that starts at `first`, or NO_LEXEME if none does. An
 * implementation is taken in parts, since C++ may stand between its methods. */
static size_t declaration_last(const struct lexemes *lexemes, size_t first) {
    const struct lexeme *lexeme = lexeme_at(lexemes, first);
    if (lexeme->leads_line && lexeme->parent == NO_LEXEME && lexeme_is(lexemes, first, "- +") &&
        lexeme_is(lexemes, first + 1, "("))
        return lexeme_skip(lexemes, find(lexemes, first, "{")) - 1;
    if (!lexeme_is(lexemes, first, "@"))
        return NO_LEXEME;
    if (lexeme_is(lexemes, first + 1, "end"))
        return first + 1;
    if (!lexeme_is_word(lexemes, first + 2))
        return NO_LEXEME;
    if (lexeme_is(lexemes, first + 1, "implementation"))
        return implementation_head_last(lexemes, first + 2);
    if (lexeme_is(lexemes, first + 1, "class import synthesize dynamic") ||
        is_forward_declaration(lexemes, first))
        return find(lexemes, first, ";");
    if (!lexeme_is(lexemes, first + 1, "interface protocol"))
        return NO_LEXEME;
    size_t last = first;
    do
        last = find(lexemes, last + 1, "end");
    while (last + 1 < lexemes->list.count && !lexeme_is(lexemes, last - 1, "@"));
    return last;
}

static void blank(struct buffer *text, size_t start, size_t end) {
    for (char *at = text->data + start; at < text->data + end; at++)
        *at = *at == '\n' ? '\n' : ' ';
}

/* Makes two copies of the text, each with spaces in place of the other language. */
static void split(const struct buffer *text, struct buffer *cpp, struct buffer *objective_c) {
    struct lexemes lexemes;
    lexemes_read(&lexemes, "ObjectiveC", text);
    buffer_append(cpp, text->data, text->length);
    buffer_append(objective_c, text->data, text->length);
    size_t end = 0;
    for (size_t i = 0; i < lexemes.list.count; i++) {
        size_t last = declaration_last(&lexemes, i), start = lexeme_at(&lexemes, i)->start;
        if (last == NO_LEXEME)
            continue;
        blank(objective_c, end, start);
        end = lexeme_at(&lexemes, MINIMUM(last, lexemes.list.count - 1))->end;
        blank(cpp, start, end);
        if (is_forward_declaration(&lexemes, i))
            blank(objective_c, start, end);
        i = last;
    }
    blank(objective_c, end, text->length);
    lexemes_release(&lexemes);
}

bool tag_objective_cpp(struct tagging *tagging, struct error *error) {
    struct buffer cpp = {0}, objective_c = {0};
    split(tagging->text, &cpp, &objective_c);
    struct tagging part = *tagging;
    part.text = &cpp;
    part.language = (struct language){"C++", "x.cpp"};
    bool done = tag_with_ctags(&part, error);
    part.text = &objective_c;
    part.language = tagging->language;
    done = done && tagging_add_from_ctags(&part, &(struct syntax_error){0, SIZE_MAX}, 1, ALL_KINDS, error);
    if (!done)
        symbols_release(&part.symbols);
    tagging->symbols = part.symbols;
    /* A character outside ASCII has become several spaces, so columns are counted anew. */
    symbols_place(&tagging->symbols, tagging->text);
    buffer_release(&cpp);
    buffer_release(&objective_c);
    return done;
}
