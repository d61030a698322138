#include "index/nav/code/extent.h"

#include <assert.h>

/* No search for a neighbouring symbol or lexeme takes more steps, which keeps an outline's cost linear. */
enum { MAX_LOOKAROUND = 64 };

static size_t index_of(const struct code *code, const struct symbol *symbol) {
    return lexemes_seek(&code->lexemes, symbol->offset);
}

/* The lexeme of the next symbol in the direction of `step` that is in the same brackets and within `run`; or
 * NO_LEXEME. */
static size_t neighbour(const struct code *code, const struct symbol *symbol, struct run run, int step) {
    const struct symbols *symbols = &code->analysis->symbols;
    size_t own = index_of(code, symbol), at = (size_t)(symbol - symbols->list.items);
    for (int tries = 0; tries < MAX_LOOKAROUND && (at += (size_t)step) < symbols->list.count; tries++) {
        size_t index = index_of(code, &symbols->list.items[at]);
        if (index < run.first || index > run.last)
            break;
        if (index != own &&
            lexeme_at(&code->lexemes, index)->parent == lexeme_at(&code->lexemes, own)->parent)
            return index;
    }
    return NO_LEXEME;
}

/* Cuts a statement such as `int a, b;` or `enum {A, B}` down to the symbol's own part. */
static struct run cut_at_commas(const struct code *code, const struct symbol *symbol, struct run run) {
    const struct lexemes *lexemes = &code->lexemes;
    size_t own = index_of(code, symbol), before = neighbour(code, symbol, run, -1),
           after = neighbour(code, symbol, run, 1);
    bool is_item =
        symbol->kind == KIND_ENUMERATOR || symbol->kind == KIND_KEY || lexeme_is(lexemes, own - 1, ",");
    for (size_t at = own; (before != NO_LEXEME || is_item) && at > run.first && at != before;
         at = MINIMUM(at - 1, (size_t)lexeme_at(lexemes, at - 1)->partner))
        run.first = lexeme_is(lexemes, at - 1, ",") ? at : run.first;
    size_t end = after == NO_LEXEME ? run.last + 1 : after, comma = NO_LEXEME;
    for (size_t at = own; at < end && (comma == NO_LEXEME || !is_item); at = lexeme_skip(lexemes, at))
        if (lexeme_is(lexemes, at, ",") && (after != NO_LEXEME || is_item || at == run.last))
            comma = at;
    run.last = comma == NO_LEXEME ? run.last : comma - 1;
    return run;
}

/* The lexemes of a definition in a language with braces. */
static struct run statement_of(const struct code *code, const struct symbol *symbol) {
    const struct lexemes *lexemes = &code->lexemes;
    size_t own = index_of(code, symbol);
    struct run run = {statement_first(lexemes, own), statement_last(lexemes, own)};
    /* A struct without a name belongs to the name that follows it. */
    size_t open = lexeme_at(lexemes, run.first - 1)->partner;
    if (code_has(code, DIALECT_PREPROCESSOR) && lexeme_is(lexemes, run.first - 1, "}") &&
        lexeme_is(lexemes, open - 1, "struct union enum") && !lexeme_at(lexemes, run.first)->leads_line)
        run.first = statement_first(lexemes, open);
    /* Skip what a macro without a semicolon, or a label, has left in front of the definition. */
    for (size_t at = run.first; at < own; at = lexeme_skip(lexemes, at)) {
        size_t next = lexeme_skip(lexemes, at);
        bool is_label = lexeme_is(lexemes, at, ":") &&
                        lexeme_is(lexemes, at - 1, "public protected private signals slots");
        if (next <= own &&
            (is_label || (lexeme_at(lexemes, next)->line > lexeme_at(lexemes, next - 1)->line + 1 &&
                          !lexeme_is(lexemes, next - 1, ","))))
            run.first = next;
    }
    /* Include annotations on the lines above. */
    for (size_t above;
         !code_has(code, DIALECT_SEMICOLONS) && run.first &&
         run.first - 1 != lexeme_at(lexemes, own)->parent && !lexeme_is(lexemes, run.first - 1, "; }") &&
         lexeme_is(lexemes,
                   above = statement_first(
                       lexemes, MINIMUM(run.first - 1, (size_t)lexeme_at(lexemes, run.first - 1)->partner)),
                   "@") &&
         neighbour(code, symbol, (struct run){above, run.first}, -1) == NO_LEXEME;)
        run.first = above;
    return lexeme_at(lexemes, own)->in_directive ? run : cut_at_commas(code, symbol, run);
}

static size_t line_leader(const struct lexemes *lexemes, size_t index) {
    for (int steps = 0; steps < MAX_LOOKAROUND && !lexeme_at(lexemes, index)->leads_line &&
                        !lexeme_is(lexemes, index - 1, ";");
         steps++)
        index = MINIMUM(index - 1, (size_t)lexeme_at(lexemes, index - 1)->partner);
    return index;
}

/* The lexemes of a definition in a language without braces, going by indentation. */
static struct run block_of(const struct code *code, const struct symbol *symbol) {
    const struct lexemes *lexemes = &code->lexemes;
    size_t own = index_of(code, symbol), parent = lexeme_at(lexemes, own)->parent;
    /* Lisp's (defun name …). */
    if (parent + 2 == own && lexeme_is(lexemes, parent, "(") && lexeme_is_word(lexemes, own - 1) &&
        lexeme_at(lexemes, parent)->leads_line)
        return (struct run){parent, lexeme_skip(lexemes, parent) - 1};
    struct run run = {line_leader(lexemes, own), lexeme_skip(lexemes, own) - 1};
    size_t indent = lexeme_indent(lexemes, run.first), end = lexeme_at(lexemes, parent)->partner;
    bool has_body =
        kind_is_callable(symbol->kind) || kind_is_type(symbol->kind) || symbol->kind == KIND_MODULE;
    while (run.first &&
           lexeme_is(lexemes, line_leader(lexemes, lexeme_at(lexemes, run.first - 1)->partner), "@"))
        run.first = line_leader(lexemes, lexeme_at(lexemes, run.first - 1)->partner);
    for (size_t next; (next = run.last + 1) < lexemes->list.count && next != end;
         run.last = lexeme_skip(lexemes, next) - 1) {
        bool leads = lexeme_at(lexemes, next)->leads_line;
        if (leads && lexeme_indent(lexemes, next) <= indent &&
            !(has_body && lexeme_indent(lexemes, next) == indent &&
              lexeme_is(lexemes, next, "begin rescue ensure"))) {
            run.last += has_body && lexeme_indent(lexemes, next) == indent &&
                        lexeme_is(lexemes, next, "end END endfunction");
            break;
        }
        if (!has_body && !leads &&
            (lexeme_is(lexemes, next, ";") || next - own > (size_t)MAX_LOOKAROUND * MAX_LOOKAROUND))
            break;
    }
    return run;
}

struct extent extent_of(const struct code *code, const struct symbol *symbol) {
    assert((size_t)(symbol - code->analysis->symbols.list.items) < code->analysis->symbols.list.count);
    const struct lexemes *lexemes = &code->lexemes;
    const char *text = lexemes->text;
    size_t name_end = symbol->offset + symbol->span.length[ENCODING_UTF8];
    struct extent extent = {symbol->offset, name_end};
    uint32_t last_line = symbol->span.line;
    if (symbol->kind == KIND_HEADING) {
        extent.start -= symbol->span.start[ENCODING_UTF8];
    } else if (lexeme_at(lexemes, index_of(code, symbol))->type &&
               lexeme_at(lexemes, index_of(code, symbol))->start <= symbol->offset) {
        struct run run = code_has(code, DIALECT_BRACES) ? statement_of(code, symbol) : block_of(code, symbol);
        extent = (struct extent){lexeme_at(lexemes, run.first)->start,
                                 MAXIMUM(name_end, (size_t)lexeme_at(lexemes, run.last)->end)};
        last_line += (uint32_t)count_line_ends(text + symbol->offset, extent.end - symbol->offset);
    }
    /* ctags knows better where brackets mislead, as in an old-style C function. */
    if (symbol->last_line > last_line && !kind_is_member(symbol->kind)) {
        extent.end =
            (size_t)(strchrnul(text_line(text + extent.end, symbol->last_line - last_line), '\n') - text);
        while (extent.end > name_end && strchr(" \t\n", text[extent.end - 1]))
            extent.end--;
    }
    return extent;
}

static bool can_hold(const struct symbol *symbol) {
    return !symbol->declaration && (kind_is_callable(symbol->kind) || kind_is_type(symbol->kind) ||
                                    symbol->kind == KIND_CONSTRUCTOR || symbol->kind == KIND_IMPLEMENTATION ||
                                    symbol->kind == KIND_NAMESPACE || symbol->kind == KIND_MODULE);
}

symbol_list extents_around(const struct code *code, size_t offset) {
    const struct symbols *symbols = &code->analysis->symbols;
    uint32_t line = lexeme_at(&code->lexemes, lexemes_seek(&code->lexemes, offset))->line;
    symbol_list around = {0};
    for (size_t i = symbols_seek(symbols, offset); i-- > 0;) {
        const struct symbol *symbol = &symbols->list.items[i];
        bool has_ended = symbol->last_line > symbol->span.line && symbol->last_line < line;
        if (has_ended || !can_hold(symbol))
            continue;
        if (offset < extent_of(code, symbol).end)
            vector_push(&around, symbol);
    }
    return around;
}
