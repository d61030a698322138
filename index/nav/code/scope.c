#include "index/nav/code/scope.h"

#include "index/nav/code/local_bindings.h"

/* Beyond this many locals of one name in a file, as in minified code, the rest are ignored. */
enum { MAX_BINDINGS = 2000 };

static bool is_jump(const struct lexemes *lexemes, size_t index) {
    return lexeme_is(lexemes, index - 1, "goto break continue") && !lexeme_at(lexemes, index)->leads_line;
}

static bool binds_label(const struct code *code, size_t index, struct binding *binding) {
    const struct lexemes *lexemes = &code->lexemes;
    size_t open = lexeme_at(lexemes, index)->parent;
    if (!lexeme_at(lexemes, index)->leads_line || !lexeme_is(lexemes, index + 1, ":") ||
        !lexeme_is(lexemes, open, "{"))
        return false;
    /* The outermost block that follows a list of parameters is the function's. */
    for (size_t outer = open; outer != NO_LEXEME; outer = lexeme_at(lexemes, outer)->parent)
        open = !code_symbol_of(code, outer - 1) || !code_has(code, DIALECT_BARE_MEMBERS) ? outer : open;
    *binding =
        (struct binding){index, {open, lexeme_skip(lexemes, open) - 1}, {index, index}, index, KIND_LABEL};
    return true;
}

/* The x of `f(x=1)` names a parameter of f. */
static bool is_keyword_argument(const struct code *code, size_t index) {
    const struct lexemes *lexemes = &code->lexemes;
    return code_has(code, DIALECT_ASSIGNMENT_BINDS) && lexeme_is(lexemes, index + 1, "=") &&
           lexeme_is(lexemes, index - 1, "( ,") && lexeme_is(lexemes, lexeme_at(lexemes, index)->parent, "(");
}

static bool can_be_local(const struct code *code, size_t index) {
    const struct lexemes *lexemes = &code->lexemes;
    return !lexeme_is_member(lexemes, index) && !lexeme_is(lexemes, index - 1, "::") &&
           !lexeme_is(lexemes, index + 1, "::") &&
           !(code_has(code, DIALECT_PREPROCESSOR) && lexeme_is(lexemes, index - 1, "struct union enum"));
}

bool scope_binds(const struct code *code, size_t index, struct binding *binding) {
    const struct lexeme *word = lexeme_at(&code->lexemes, index);
    return word->type == LEXEME_WORD && !code_has(code, DIALECT_PROSE) && can_be_local(code, index) &&
           !imports_around(&code->analysis->imports, word->start) && local_binding_at(code, index, binding);
}

struct name_uses name_uses_find(const struct code *code, const char *name) {
    const struct lexemes *lexemes = &code->lexemes;
    struct name_uses found = {0};
    size_t length = strlen(name);
    bool is_operator = name_operator(name);
    bool jumps = false;
    for (size_t i = 0; i < lexemes->list.count; i++) {
        const struct lexeme *word = &lexemes->list.items[i];
        if ((word->end - word->start == length || is_operator) && word->type == LEXEME_WORD &&
            name_is(lexemes->names, lexemes->text + word->start, word->end - word->start, name)) {
            vector_push(&found.words, i);
            jumps |= is_jump(lexemes, i);
        }
    }
    for (size_t i = 0; i < found.words.count && found.bindings.count < MAX_BINDINGS; i++) {
        struct binding binding;
        if ((jumps && binds_label(code, found.words.items[i], &binding)) ||
            scope_binds(code, found.words.items[i], &binding))
            vector_push(&found.bindings, binding);
    }
    return found;
}

static bool sees(const struct code *code, const struct binding *binding, size_t index) {
    if (index < binding->scope.first || index > binding->scope.last ||
        (index > binding->index && index <= binding->hidden_to))
        return false;
    return index == binding->index || ((binding->kind == KIND_LABEL) == is_jump(&code->lexemes, index) &&
                                       !is_keyword_argument(code, index));
}

const struct binding *name_uses_binding(const struct name_uses *name_uses, const struct code *code,
                                        size_t index) {
    const struct binding *best = NULL;
    for (size_t i = 0; i < name_uses->bindings.count; i++) {
        const struct binding *binding = &name_uses->bindings.items[i];
        if (!sees(code, binding, index))
            continue;
        if (binding->index == index && binding->kind == KIND_LABEL)
            return binding;
        /* In one scope, a name that is bound again is mostly the same variable. */
        bool is_anew = code_has(code, DIALECT_PATTERNS) || binding->kind == KIND_PARAMETER;
        if (!best || binding->scope.last < best->scope.last ||
            (binding->scope.last == best->scope.last && is_anew))
            best = binding;
    }
    return best && can_be_local(code, index) ? best : NULL;
}

void name_uses_release(struct name_uses *name_uses) {
    vector_release(&name_uses->words);
    vector_release(&name_uses->bindings);
}
