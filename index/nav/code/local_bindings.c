#include "index/nav/code/local_bindings.h"

#include "index/nav/code/extent.h"

#include <ctype.h>

enum { MAX_LOOKAROUND = 48, MAX_PATTERN_DEPTH = 4 };

static const char function_words[] = "function func fn fun def sub catch";
static const char control_words[] = "if while for switch with return await typeof";
static const char name_prefixes[] = "mut ref & * $ . .. public private protected readonly val var";

static const char *lambda_sign(const struct code *code) {
    return code_has(code, DIALECT_FAT_LAMBDAS) ? "=>" : code_has(code, DIALECT_THIN_LAMBDAS) ? "->" : "";
}

static size_t parent_of(const struct lexemes *lexemes, size_t index) {
    return lexeme_at(lexemes, index)->parent;
}

/* The lexeme before `index` or, if that is a closing bracket, its opening bracket. */
static size_t step_back(const struct lexemes *lexemes, size_t index) {
    return MINIMUM(index - 1, (size_t)lexeme_at(lexemes, index - 1)->partner);
}

/* The bracket that closes `open`. A bracket that was never closed goes on to the last lexeme. */
static size_t closer_of(const struct lexemes *lexemes, size_t open) {
    size_t partner = lexeme_at(lexemes, open)->partner;
    return partner == open || partner == NO_LEXEME ? lexemes->list.count - 1 : partner;
}

/* The lexemes between the commas around a lexeme, within its statement. */
static struct run item_of(const struct lexemes *lexemes, size_t index) {
    struct run statement = {statement_first(lexemes, index), statement_last(lexemes, index)},
               item = {index, lexeme_skip(lexemes, index) - 1};
    while (item.first > statement.first && !lexeme_is(lexemes, item.first - 1, ","))
        item.first = step_back(lexemes, item.first);
    while (item.last < statement.last && !lexeme_is(lexemes, item.last + 1, ","))
        item.last = lexeme_skip(lexemes, item.last + 1) - 1;
    return item;
}

/* The last lexeme of the body that follows the header in which `index` lies. */
static size_t body_end(const struct code *code, size_t index) {
    const struct lexemes *lexemes = &code->lexemes;
    size_t last = statement_last(lexemes, index);
    for (size_t at = index; at <= last; at = lexeme_skip(lexemes, at)) {
        if (lexeme_is(lexemes, at, lambda_sign(code)) && !lexeme_is(lexemes, at + 1, "{"))
            return item_of(lexemes, at).last;
        if (lexeme_is(lexemes, at, "{") && !lexeme_is(lexemes, at - 1, "interface struct : < |") &&
            !lexeme_is(lexemes, lexeme_skip(lexemes, at), "{ ,  ="))
            return closer_of(lexemes, at);
        if (lexeme_is(lexemes, at, "{") && lexeme_is(lexemes, lexeme_skip(lexemes, at), ",") &&
            lexeme_is(lexemes, at - 1, ") => ->"))
            return closer_of(lexemes, at);
    }
    return last;
}

/* Sets `scope` to the innermost function around a lexeme, from after its name. Returns false if there is
 * none. */
static bool function_around(const struct code *code, size_t index, struct run *scope) {
    symbol_list around = extents_around(code, lexeme_at(&code->lexemes, index)->start);
    const struct symbol *function =
        around.count && kind_is_callable(around.items[0]->kind) ? around.items[0] : NULL;
    if (function)
        *scope = (struct run){lexemes_seek(&code->lexemes, function->offset) + 1,
                              lexemes_seek(&code->lexemes, extent_of(code, function).end - 1)};
    vector_release(&around);
    return function;
}

/* ---- Parameters. ---- */

static size_t before_generics(const struct lexemes *lexemes, size_t index) {
    if (lexeme_is(lexemes, index, "]"))
        return lexeme_at(lexemes, index)->partner - 1;
    size_t at = index;
    for (int depth = lexeme_is(lexemes, at, ">"); depth > 0 && index - at < MAX_LOOKAROUND;) {
        at--;
        depth += lexeme_is(lexemes, at, ">") - lexeme_is(lexemes, at, "<");
        if (!depth)
            return at - 1;
    }
    return index;
}

static bool leads_to_lambda(const struct code *code, size_t close) {
    const struct lexemes *lexemes = &code->lexemes;
    size_t at = close + 1;
    if (lexeme_is(lexemes, at, ":") && !lexeme_is_word(lexemes, lexeme_at(lexemes, close)->partner - 1))
        while (at - close < MAX_LOOKAROUND && lexeme_at(lexemes, at)->type &&
               !lexeme_is(lexemes, at, "=> ; = ) }"))
            at = lexeme_skip(lexemes, at);
    return lexeme_is(lexemes, at, lambda_sign(code));
}

static bool is_parameter_list(const struct code *code, size_t open, int depth) {
    const struct lexemes *lexemes = &code->lexemes;
    size_t close = lexeme_at(lexemes, open)->partner, name = before_generics(lexemes, open - 1);
    const struct symbol *symbol = code_symbol_of(code, name);
    if (!lexeme_is(lexemes, open, "("))
        return false;
    if (symbol && symbol->kind == KIND_DEFINE)
        return lexeme_at(lexemes, name)->end == lexeme_at(lexemes, open)->start;
    if (lexeme_is(lexemes, name, function_words) ||
        (lexeme_is_word(lexemes, name) && lexeme_is(lexemes, name - 1, function_words)))
        return !lexeme_is_member(lexemes, name);
    if ((symbol && (kind_is_callable(symbol->kind) || symbol->kind == KIND_CONSTRUCTOR)) ||
        leads_to_lambda(code, close))
        return true;
    if (code_has(code, DIALECT_PLAIN_METHODS) && lexeme_is_word(lexemes, name) &&
        !lexeme_is(lexemes, name, control_words))
        return lexeme_is(lexemes, close + 1, "{");
    /* Go's named results, and C++'s lambdas. */
    return (!depth && lexeme_is(lexemes, open - 1, ")") && lexeme_is(lexemes, close + 1, "{") &&
            is_parameter_list(code, step_back(lexemes, open), 1)) ||
           (code_has(code, DIALECT_PREPROCESSOR) && lexeme_is(lexemes, open - 1, "]") &&
            lexeme_is(lexemes, close + 1, "{ ->"));
}

/* Whether `node`, a word or the bracket of a pattern in a parameter list, names a parameter rather than a
 * type or a default. */
static bool names_parameter(const struct code *code, size_t node) {
    const struct lexemes *lexemes = &code->lexemes;
    size_t open = parent_of(lexemes, node), first = item_of(lexemes, node).first,
           next = lexeme_skip(lexemes, node);
    for (size_t at = first; at < node; at++)
        if (lexeme_is(lexemes, at, "="))
            return false;
    if (syntax_puts_types_first(lexemes->syntax)) {
        bool is_bare = lexeme_at(lexemes, node)->in_directive ||
                       leads_to_lambda(code, lexeme_at(lexemes, open)->partner);
        return lexeme_is_word(lexemes, node) && lexeme_is(lexemes, next, ", ) = [") &&
               (first < node || is_bare) && !lexeme_is(lexemes, node - 1, "< const unsigned");
    }
    while (first < node && lexeme_is(lexemes, first, name_prefixes))
        first++;
    /* Go may give nothing but the types, and then the last item has just one part. */
    size_t last = lexeme_at(lexemes, open)->partner - 1,
           last_first = item_of(lexemes, step_back(lexemes, last + 1 - lexeme_is(lexemes, last, ","))).first;
    bool only_types = code_has(code, DIALECT_SHORT_DECLARATIONS) &&
                      (!lexeme_is_word(lexemes, last_first) || lexeme_is(lexemes, last_first + 1, ") , ."));
    return (first == node || lexeme_is(lexemes, node - 1, "$")) && !lexeme_is(lexemes, next, "> < . :: $") &&
           !only_types;
}

static size_t parameter_scope_end(const struct code *code, size_t open) {
    struct run function;
    if (lexeme_at(&code->lexemes, open)->in_directive)
        return statement_last(&code->lexemes, open);
    return !code_has(code, DIALECT_BRACES) && function_around(code, open, &function) ? function.last
                                                                                     : body_end(code, open);
}

/* Whether `node` is a parameter in Rust's or Ruby's |a, b|, or in Python's `lambda a, b:`. */
static bool is_in_closure_head(const struct code *code, size_t node) {
    const struct lexemes *lexemes = &code->lexemes;
    size_t at = node;
    if (!lexeme_is(lexemes, node - 1, "| , & * mut lambda") ||
        !lexeme_is(lexemes, lexeme_skip(lexemes, node), "| , : ="))
        return false;
    while (node - at < MAX_LOOKAROUND && !lexeme_at(lexemes, at)->leads_line &&
           at - 1 != parent_of(lexemes, node) && !lexeme_is(lexemes, at - 1, "| lambda ;") &&
           !(lexeme_is(lexemes, at - 1, ":") && !code_has(code, DIALECT_PATTERNS)))
        at = step_back(lexemes, at);
    return lexeme_is(lexemes, at - 1, "lambda")
               ? !code_has(code, DIALECT_BRACES)
               : lexeme_is(lexemes, at - 1, "|") && lexeme_is(lexemes, at - 2, "( , = { move do");
}

static bool match_parameter(const struct code *code, size_t node, struct binding *binding) {
    const struct lexemes *lexemes = &code->lexemes;
    size_t open = parent_of(lexemes, node);
    bool stands_alone = lexeme_is_word(lexemes, node)
                            ? !lexeme_is(lexemes, node - 1, "case") &&
                                  (!lexeme_is(lexemes, node - 1, ":") || !lexeme_is(lexemes, node - 2, ")"))
                            : code_has(code, DIALECT_PATTERNS);
    if (stands_alone && lexeme_is(lexemes, lexeme_skip(lexemes, node), lambda_sign(code))) {
        binding->scope = (struct run){node, body_end(code, lexeme_skip(lexemes, node))};
    } else if (is_in_closure_head(code, node)) {
        size_t head_end = node;
        while (head_end - node < MAX_LOOKAROUND && lexeme_at(lexemes, head_end + 1)->type &&
               !lexeme_is(lexemes, head_end,
                          code_has(code, DIALECT_BARE_MEMBERS | DIALECT_PATTERNS) ? "|" : ":"))
            head_end = lexeme_skip(lexemes, head_end);
        binding->scope = (struct run){node, item_of(lexemes, head_end).last};
        struct run function;
        if (code_has(code, DIALECT_BARE_MEMBERS) && function_around(code, node, &function))
            binding->scope.last = function.last;
    } else if (is_parameter_list(code, open, 0) && names_parameter(code, node)) {
        binding->scope = (struct run){node, parameter_scope_end(code, open)};
    } else {
        return false;
    }
    binding->kind = KIND_PARAMETER;
    binding->item = item_of(lexemes, node);
    return true;
}

/* ---- Locals. ---- */

/* The binding keyword, such as `let`, before a list such as `a, (b, c)` that has `node` in it; or
 * NO_LEXEME. */
static size_t binding_keyword_before(const struct code *code, size_t node) {
    const struct lexemes *lexemes = &code->lexemes;
    const char *binding_keywords = lexemes->dialect->binding_keywords;
    size_t at = node;
    if (!lexeme_is_word(lexemes, node) && code_has(code, DIALECT_PATTERNS))
        while (lexeme_is(lexemes, at - 1, "::") ||
               (lexeme_is_word(lexemes, at - 1) && !lexeme_is(lexemes, at - 1, binding_keywords) &&
                (at == node || lexeme_is(lexemes, at, "::"))))
            at--;
    while (node - at < MAX_LOOKAROUND && !lexeme_is(lexemes, at - 1, binding_keywords) &&
           lexeme_is(lexemes, at - 1, ", mut ref & * $"))
        at = lexeme_is(lexemes, at - 1, ",") ? step_back(lexemes, at - 1) : at - 1;
    if (lexeme_is(lexemes, at - 1, binding_keywords) && !lexeme_is(lexemes, at - 1, "lambda") &&
        (at == node || !lexeme_is(lexemes, at - 1, "as")))
        return lexeme_is(lexemes, at - 2, "export") || lexeme_is_member(lexemes, at - 1) ? NO_LEXEME : at - 1;
    /* The b of `let a = 1, b = 2`. */
    size_t first = lexeme_is(lexemes, node - 1, ",") && code_has(code, DIALECT_PLAIN_METHODS)
                       ? statement_first(lexemes, node)
                       : NO_LEXEME;
    return lexeme_is(lexemes, first, binding_keywords) &&
                   lexeme_is(lexemes, lexeme_skip(lexemes, node), "= , ;")
               ? first
               : NO_LEXEME;
}

/* Whether `node` is in a list such as `a, b` that one of `signs` follows. */
static bool is_assigned(const struct lexemes *lexemes, size_t node, const char *signs) {
    size_t at = lexeme_skip(lexemes, node);
    while (at - node < MAX_LOOKAROUND && lexeme_is(lexemes, at, ",") && !lexeme_is(lexemes, at + 1, signs))
        at = lexeme_skip(lexemes, at + 1);
    return lexeme_is(lexemes, at, signs);
}

static bool is_plain_assignment(const struct lexemes *lexemes, size_t node) {
    size_t at = node - lexeme_is(lexemes, node - 1, "$");
    while (node - at < MAX_LOOKAROUND && lexeme_is(lexemes, at - 1, ", *") &&
           !lexeme_at(lexemes, at)->leads_line)
        at = lexeme_is(lexemes, at - 1, ",") ? step_back(lexemes, at - 1) : at - 1;
    bool leads = (lexeme_at(lexemes, at)->leads_line || lexeme_is(lexemes, at - 1, "; = {")) &&
                 !lexeme_is(lexemes, parent_of(lexemes, node), "( [");
    bool is_annotated = at == node && lexeme_is(lexemes, node + 1, ":") &&
                        parent_of(lexemes, node) == NO_LEXEME && !lexeme_at(lexemes, node + 2)->leads_line;
    return lexeme_is(lexemes, node + 1, ":=") || (leads && (is_assigned(lexemes, node, "=") || is_annotated));
}

/* Whether Python's `global` or `nonlocal` has declared the word at `index` earlier in the scope. */
static bool is_declared_outside(const struct lexemes *lexemes, struct run scope, size_t index) {
    const struct lexeme *word = lexeme_at(lexemes, index);
    bool listing = false;
    for (size_t at = scope.first; at < index; at++) {
        const struct lexeme *other = lexeme_at(lexemes, at);
        listing = other->leads_line ? lexeme_is(lexemes, at, "global nonlocal") : listing;
        if (listing && other->end - other->start == word->end - word->start &&
            memcmp(lexemes->text + other->start, lexemes->text + word->start, word->end - word->start) == 0)
            return true;
    }
    return false;
}

/* Whether a word is the name in `Type name`, in a language for which ctags gives no locals. */
static bool follows_type(const struct code *code, size_t index) {
    const struct lexemes *lexemes = &code->lexemes;
    return syntax_puts_types_first(lexemes->syntax) && !code_has(code, DIALECT_PREPROCESSOR) &&
           lexeme_is(lexemes, index + 1, "= ; : in") &&
           (lexeme_is_word(lexemes, index - 1) || lexeme_is(lexemes, index - 1, "> ]")) &&
           !(lexeme_is(lexemes, index - 1, ">") && !lexeme_is(lexemes, index + 1, "= :")) &&
           !lexeme_is(lexemes, index - 1,
                      "return throw else case new instanceof assert yield break continue goto await is as");
}

/* The last lexeme of the scope that begins in the head of an `if`, `for` or the like: the end of its last
 * block. */
static size_t header_scope_end(const struct code *code, size_t index) {
    const struct lexemes *lexemes = &code->lexemes;
    if (!code_has(code, DIALECT_SHORT_DECLARATIONS))
        return statement_last(lexemes, index);
    while (!lexeme_at(lexemes, lexeme_skip(lexemes, index))->leads_line)
        index = lexeme_skip(lexemes, index);
    return lexeme_skip(lexemes, index) - 1;
}

/* Gives a binding the scope of its block. `first` is the declaration's first lexeme. Returns false at the top
 * level. */
static bool block_scope(const struct code *code, size_t first, struct binding *binding) {
    const struct lexemes *lexemes = &code->lexemes;
    size_t open = parent_of(lexemes, first);
    while (lexeme_is(lexemes, first - 1, ","))
        first = step_back(lexemes, first - 1);
    bool in_header = lexeme_is(lexemes, first, "for") || lexeme_is(lexemes, first - 1, "if for while switch");
    binding->scope =
        (struct run){binding->index, in_header                       ? header_scope_end(code, first)
                                     : lexeme_is(lexemes, open, "(") ? header_scope_end(code, open)
                                                                     : closer_of(lexemes, open)};
    if (code_has(code, DIALECT_PATTERNS | DIALECT_SHORT_DECLARATIONS) && !in_header)
        binding->hidden_to = statement_last(lexemes, first);
    return open != NO_LEXEME;
}

static bool function_scope(const struct code *code, size_t first, struct binding *binding) {
    const struct lexemes *lexemes = &code->lexemes;
    size_t open = parent_of(lexemes, first);
    if (lexeme_is(lexemes, first, "for") && open != NO_LEXEME) {
        binding->scope = (struct run){open, closer_of(lexemes, open)};
        return true;
    }
    if (function_around(code, binding->index, &binding->scope))
        return !is_declared_outside(lexemes, binding->scope, binding->index);
    /* Outside any function, a word is a local only if a binding keyword introduces it and it is not a
     * symbol. */
    binding->scope = (struct run){first, lexemes->list.count - 1};
    return lexeme_is(lexemes, first, lexemes->dialect->binding_keywords) &&
           !code_symbol_of(code, binding->index);
}

/* The bracket or word before the brace `open`, past a return type as in `(…): Type {`. */
static size_t before_return_type(const struct lexemes *lexemes, size_t open) {
    enum { MAX_STEPS = 32 };
    size_t at = open;
    for (int i = 0; i < MAX_STEPS && at && !lexeme_is(lexemes, at - 1, "{ } ;"); i++)
        if (lexeme_is(lexemes, at = step_back(lexemes, at), ":") && lexeme_is(lexemes, at - 1, ")"))
            return step_back(lexemes, at);
    return step_back(lexemes, open);
}

static bool match_local(const struct code *code, size_t node, struct binding *binding) {
    const struct lexemes *lexemes = &code->lexemes;
    const struct symbol *symbol = code_symbol_of(code, node);
    size_t first = binding_keyword_before(code, node);
    bool assigned = code_has(code, DIALECT_SHORT_DECLARATIONS)
                        ? is_assigned(lexemes, node, ":=")
                        : code_has(code, DIALECT_ASSIGNMENT_BINDS) &&
                              (lexeme_is_word(lexemes, node) || lexeme_at(lexemes, node)->leads_line) &&
                              is_plain_assignment(lexemes, node);
    bool listed = symbol && kind_is_local(symbol->kind) &&
                  !code_has(code, DIALECT_ASSIGNMENT_BINDS | DIALECT_PLAIN_METHODS);
    if (first == NO_LEXEME && !assigned && !listed &&
        !(node == binding->index && !symbol && follows_type(code, node)))
        return false;
    first = first == NO_LEXEME ? node : first;
    binding->kind = symbol && symbol->kind == KIND_PARAMETER ? KIND_PARAMETER : KIND_LOCAL;
    binding->item = item_of(lexemes, node);
    if (!lexeme_is(lexemes, parent_of(lexemes, node), "("))
        binding->item = (struct run){statement_first(lexemes, node), statement_last(lexemes, node)};
    bool found = code_has(code, DIALECT_BRACES) && !code_has(code, DIALECT_ASSIGNMENT_BINDS)
                     ? block_scope(code, first, binding)
                     : function_scope(code, first, binding);
    /* JavaScript's var has the scope of the whole function. */
    if (found && code_has(code, DIALECT_PLAIN_METHODS) && lexeme_is(lexemes, first, "var"))
        for (size_t open = parent_of(lexemes, first); open != NO_LEXEME; open = parent_of(lexemes, open))
            if (lexeme_is(lexemes, open, "{") &&
                (lexeme_is(lexemes, open - 1, "=>") ||
                 is_parameter_list(code, before_return_type(lexemes, open), 0))) {
                binding->scope = (struct run){open, closer_of(lexemes, open)};
                break;
            }
    return found;
}

/* For the f of `void (*f)(int)`, returns the bracket before it, since those brackets are no scope. Else
 * returns `index`. */
static size_t outside_declarator(const struct lexemes *lexemes, size_t index) {
    size_t open = parent_of(lexemes, index);
    return lexeme_is(lexemes, open, "(") && lexeme_is(lexemes, open + 1, "* &") && index - open < 5 ? open
                                                                                                    : index;
}

bool local_binding_at(const struct code *code, size_t index, struct binding *binding) {
    const struct lexemes *lexemes = &code->lexemes;
    const struct symbol *symbol = code_symbol_of(code, index);
    unsigned char initial = (unsigned char)lexemes->text[lexeme_at(lexemes, index)->start];
    *binding = (struct binding){.index = index, .hidden_to = index};
    if (isdigit(initial) || (code_has(code, DIALECT_PATTERNS) && isupper(initial)) ||
        lexeme_is(lexemes, index, "mut ref if else in"))
        return false;
    if (symbol && !kind_is_local(symbol->kind) &&
        (kind_is_member(symbol->kind) || code_has(code, DIALECT_BARE_MEMBERS)) &&
        !code_has(code, DIALECT_PLAIN_METHODS))
        return false;
    if (symbol && kind_is_local(symbol->kind) && code_has(code, DIALECT_PREPROCESSOR)) {
        size_t node = outside_declarator(lexemes, index), open = parent_of(lexemes, node);
        /* An old-style function declares its parameters between the list and the body. */
        size_t last = lexeme_is(lexemes, open, "{") ? closer_of(lexemes, open)
                      : open != NO_LEXEME           ? body_end(code, open)
                                                    : NO_LEXEME;
        struct run function;
        if ((last == NO_LEXEME ||
             (symbol->kind == KIND_PARAMETER && !symbol->declaration && !lexeme_is(lexemes, last, "}"))) &&
            function_around(code, index, &function))
            last = function.last;
        *binding = (struct binding){
            index, {index, last == NO_LEXEME ? index : last}, item_of(lexemes, node), index, symbol->kind};
        binding->item.first =
            lexeme_is(lexemes, open, "{") ? statement_first(lexemes, node) : binding->item.first;
        return true;
    }
    /* Work outwards, through the brackets of a pattern such as {a, b: [c]}. */
    size_t node = index;
    for (int depth = 0; depth < MAX_PATTERN_DEPTH && node != NO_LEXEME;
         depth++, node = parent_of(lexemes, node)) {
        if (match_parameter(code, node, binding) || match_local(code, node, binding))
            return true;
        bool in_pattern = (lexeme_is(lexemes, node - 1, "{ [ ( , : . mut ref & *") ||
                           (depth && code_has(code, DIALECT_PATTERNS)) ||
                           (lexeme_at(lexemes, node)->leads_line &&
                            lexeme_is(lexemes, parent_of(lexemes, node) - 1, "var const"))) &&
                          !lexeme_is(lexemes, lexeme_skip(lexemes, node), ": ( { . [");
        if (!in_pattern || syntax_puts_types_first(lexemes->syntax))
            break;
    }
    return false;
}
