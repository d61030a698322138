#include "index/analyze/macros/macro.h"

#include "index/analyze/macros/keyword.h"
#include "index/base/memory.h"

#include <stdlib.h>

enum { MAX_BODY_BYTES = 64 * 1024 };

static bool parse_parameters(struct macro *macro, struct pp_lexer *lexer) {
    macro->parameters = ++lexer->at;
    macro->parameter_count = 0;
    bool wants_name = true;
    for (struct pp_token token; pp_sign(token = pp_next(lexer)) != ')';) {
        if (macro->is_variadic || macro->parameter_count == MAX_MACRO_PARAMETERS)
            return false;
        macro->is_variadic = pp_is(token, "...");
        if (!macro->is_variadic && (wants_name ? token.type != PP_WORD : pp_sign(token) != ','))
            return false;
        macro->parameter_count = (int8_t)(macro->parameter_count + wants_name);
        wants_name = pp_sign(token) == ',';
    }
    macro->parameters_length = (uint32_t)(lexer->at - 1 - macro->parameters);
    return !wants_name || !macro->parameter_count;
}

bool macro_parse(struct macro *macro, struct pp_lexer *lexer) {
    struct pp_token name = pp_next(lexer);
    *macro = (struct macro){.name = name.text, .name_length = name.length, .parameter_count = OBJECT_LIKE};
    if (name.type != PP_WORD ||
        (lexer->at < lexer->end && *lexer->at == '(' && !parse_parameters(macro, lexer)))
        return false;
    macro->body = lexer->at;
    macro->body_length = (uint32_t)(lexer->end - lexer->at);
    return macro->body_length <= MAX_BODY_BYTES;
}

bool macro_parse_option(struct macro *macro, const char *option) {
    struct pp_lexer lexer = pp_lexer_over(option, strlen(option));
    if (!macro_parse(macro, &lexer) || (macro->body_length && *macro->body != '='))
        return false;
    macro->is_predefined = true;
    if (macro->body_length) {
        macro->body++;
        macro->body_length--;
    }
    return true;
}

struct pp_lexer macro_body(const struct macro *macro) {
    return pp_lexer_over(macro->body, macro->body_length);
}

bool macro_accepts(const struct macro *macro, int argument_count) {
    if (argument_count == OBJECT_LIKE || macro->parameter_count == OBJECT_LIKE)
        return argument_count == macro->parameter_count;
    return macro->is_variadic ? argument_count >= macro->parameter_count - 1
                              : argument_count == macro->parameter_count ||
                                    (argument_count == 0 && macro->parameter_count == 1);
}

static bool has_paired_parentheses(const struct macro *macro) {
    struct pp_lexer lexer = macro_body(macro);
    int depth = 0;
    for (struct pp_token token; depth >= 0 && (token = pp_next(&lexer)).type != PP_END;)
        depth += (pp_sign(token) == '(') - (pp_sign(token) == ')');
    return !depth;
}

/* Outside brackets, an operator before the first = or brace makes the body an expression. */
static bool is_expression(const struct macro *macro) {
    struct pp_lexer lexer = macro_body(macro);
    int depth = 0;
    for (struct pp_token token;
         (token = pp_next(&lexer)).type != PP_END && (depth || !pp_is_among(token, "={;"));) {
        depth += pp_is_among(token, "([") - pp_is_among(token, ")]");
        enum keyword keyword = depth ? KEYWORD_NONE : keyword_of(token);
        if (keyword == KEYWORD_OPERATOR || keyword == KEYWORD_TEMPLATE || (!depth && pp_is(token, "auto")))
            break;
        if (!depth && (keyword == KEYWORD_STATEMENT || pp_is_among(token, "+-/%|^?!.") || pp_is(token, "->")))
            return true;
    }
    return false;
}

bool macro_may_declare(const struct macro *macro) {
    struct pp_lexer lexer = macro_body(macro);
    struct pp_token first = pp_next(&lexer);
    if (first.type == PP_END)
        return true;
    if (first.type != PP_WORD && !pp_is_among(first, "}[:") && !pp_is(first, "::"))
        return false;
    /* A macro that starts with its own name only says that the name exists. */
    return !pp_equal(first, (struct pp_token){.text = macro->name, .length = macro->name_length}) &&
           !is_expression(macro) && has_paired_parentheses(macro);
}

struct macro_table *macro_table_create(int64_t hash) {
    struct macro_table *table = memory_allocate(1, sizeof *table);
    table->hash = hash;
    table->references = 1;
    return table;
}

void macro_table_add(struct macro_table *table, const char *path, const struct buffer *definitions) {
    const char *header = arena_copy_text(&table->arena, path);
    const char *start = arena_copy(&table->arena, buffer_text(definitions), definitions->length);
    /* From the last line to the first, so that each name's chain is in the header's order. */
    for (const char *end = start + definitions->length; end > start;) {
        const char *newline = memrchr(start, '\n', (size_t)(--end - start)),
                   *line = newline ? newline + 1 : start;
        bool is_redefinition = line < end && *line == MACRO_REDEFINITION_MARK;
        struct pp_lexer lexer = pp_lexer_over(line + is_redefinition, (size_t)(end - line) - is_redefinition);
        struct macro *macro = arena_allocate(&table->arena, sizeof *macro);
        if (macro_parse(macro, &lexer)) {
            macro->header = header;
            macro->is_redefinition = is_redefinition;
            macro->next = table_put(&table->by_name, macro->name, macro->name_length, macro);
        }
        end = line;
    }
}

struct macro_table *macro_table_retain(struct macro_table *table) {
    table->references++;
    return table;
}

void macro_table_drop(struct macro_table *table) {
    if (!table || --table->references)
        return;
    table_release(&table->by_name);
    arena_release(&table->arena);
    free(table);
}
