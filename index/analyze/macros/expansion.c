#include "index/analyze/macros/expansion.h"

enum { MAX_DEPTH = 32, MAX_PASTED_LENGTH = 512, MAX_TOKENS = 200000 };

struct expander {
    struct visible_macros *macros;
    int64_t *budget;
    int nesting; /* of arguments that are being expanded */
};

struct range {
    const struct pp_token *items;
    size_t count;
};

/* The parameters of one invocation, and their arguments. */
struct bindings {
    struct pp_token names[MAX_MACRO_PARAMETERS];
    struct range arguments[MAX_MACRO_PARAMETERS];
    int count;
};

bool expansion_is_recursive(const struct macro *macro, struct pp_token name) {
    for (const struct invocation *each = name.invocation; each; each = each->outer)
        if (each->macro == macro || each->depth >= MAX_DEPTH)
            return true;
    return false;
}

/* `call` is the name and, for a function-like macro, the parentheses and what is in them. */
static void bind(struct bindings *bindings, const struct macro *macro, struct range call) {
    bindings->count = 0;
    if (macro->parameter_count == OBJECT_LIKE)
        return;
    struct pp_lexer lexer = pp_lexer_over(macro->parameters, macro->parameters_length);
    for (struct pp_token token; bindings->count < macro->parameter_count;) {
        if (pp_sign(token = pp_next(&lexer)) == ',')
            continue;
        bindings->names[bindings->count] =
            token.type == PP_WORD ? token
                                  : (struct pp_token){.text = "__VA_ARGS__", .length = strlen("__VA_ARGS__")};
        bindings->arguments[bindings->count++] = (struct range){call.items, 0};
    }
    int index = 0, depth = 0;
    for (size_t i = 2; i + 1 < call.count && index < bindings->count; i++) {
        char sign = pp_sign(call.items[i]);
        depth += (sign == '(') - (sign == ')');
        if (sign == ',' && !depth && !(macro->is_variadic && index == bindings->count - 1))
            index++;
        else if (!bindings->arguments[index].count++)
            bindings->arguments[index].items = &call.items[i];
    }
}

static const struct range *argument_of(const struct bindings *bindings, struct pp_token token) {
    for (int i = 0; token.type == PP_WORD && i < bindings->count; i++)
        if (pp_equal(bindings->names[i], token))
            return &bindings->arguments[i];
    return NULL;
}

/* Joins `right` to `left`. The result takes its place in the file from the first piece that has one. */
static bool paste(struct expander *expander, struct pp_token *left, struct pp_token right) {
    size_t length = (size_t)left->length + right.length;
    if (left->type == PP_SIGN || right.type == PP_SIGN || length > MAX_PASTED_LENGTH ||
        memchr(left->text, '"', left->length) || memchr(right.text, '"', right.length))
        return false;
    char *text = arena_allocate(&expander->macros->arena, length + 1);
    memcpy(text, left->text, left->length);
    memcpy(text + left->length, right.text, right.length);
    *expander->budget -= (int64_t)length / 8;
    if (left->origin == PP_BODY)
        left->offset = right.offset;
    left->origin = left->origin == PP_BODY && right.origin == PP_BODY ? PP_BODY : PP_PASTED;
    left->text = text;
    left->length = (uint32_t)length;
    return true;
}

static void substitute(struct expander *expander, const struct macro *macro, struct range call,
                       token_list *out);

/* The length of the call that starts `tokens`, and the number of its arguments; 1 if no parentheses follow.
 */
static size_t measure_call(struct range tokens, int *argument_count) {
    *argument_count = OBJECT_LIKE;
    int commas = 0, depth = 0;
    for (size_t i = 1; i < tokens.count && (depth || i == 1); i++) {
        char sign = pp_sign(tokens.items[i]);
        depth += (sign == '(') - (sign == ')');
        commas += sign == ',' && depth == 1;
        if (i > 1 && !depth) {
            *argument_count = i > 2 ? commas + 1 : 0;
            return i + 1;
        }
    }
    return 1;
}

/* Expands the macros in an argument, as the preprocessor does before it substitutes the argument. A name in
 * an argument is often the one being declared, so only macros that surely apply, or look the part, are used.
 */
static void expand_argument(struct expander *expander, struct range tokens, token_list *out) {
    for (size_t length; tokens.count && --*expander->budget > 0;
         tokens.items += length, tokens.count -= length) {
        struct pp_token name = tokens.items[0];
        int argument_count = OBJECT_LIKE;
        const struct macro *macro = NULL;
        if (name.type == PP_WORD && expander->nesting < MAX_DEPTH &&
            visible_macros_have(expander->macros, name)) {
            length = measure_call(tokens, &argument_count);
            *expander->budget -= (int64_t)length;
            macro = visible_macros_find(expander->macros, name, argument_count);
        }
        if (!macro || expansion_is_recursive(macro, name) ||
            !(visible_macros_is_sure(expander->macros, macro, name) ||
              (length > 1 && pp_looks_like_macro(name)))) {
            vector_push(out, name);
            length = 1;
            continue;
        }
        token_list replacement = {0};
        expander->nesting++;
        substitute(expander, macro, (struct range){tokens.items, length}, &replacement);
        expand_argument(expander, (struct range){replacement.items, replacement.count}, out);
        expander->nesting--;
        vector_release(&replacement);
    }
}

static void substitute(struct expander *expander, const struct macro *macro, struct range call,
                       token_list *out) {
    struct pp_token name = call.items[0];
    struct invocation *invocation = arena_allocate(&expander->macros->arena, sizeof *invocation);
    *invocation =
        (struct invocation){macro, name.invocation, name.invocation ? name.invocation->depth + 1 : 0};
    struct bindings *bindings = memory_resize(NULL, 1, sizeof *bindings);
    bind(bindings, macro, call);
    bool is_own = name.invocation ? name.is_own : !macro->header;
    struct pp_lexer lexer = macro_body(macro);
    bool pastes = false, has_left = false;
    for (struct pp_token token = pp_next(&lexer), next; token.type != PP_END && --*expander->budget > 0;
         token = next) {
        next = pp_next(&lexer);
        if (pp_is(token, "##")) {
            pastes = true;
            continue;
        }
        if (pp_sign(token) == '#' && argument_of(bindings, next)) {
            token = (struct pp_token){.text = "\"\"", .length = 2, .type = PP_LITERAL};
            next = pp_next(&lexer);
        }
        token.invocation = invocation;
        token.offset = name.offset;
        token.origin = PP_BODY;
        token.is_own = is_own;
        token.leads_line = false;
        const struct range *argument = argument_of(bindings, token);
        struct range piece = argument ? *argument : (struct range){&token, 1};
        size_t before = out->count;
        if (pastes && has_left && piece.count && paste(expander, &out->items[before - 1], piece.items[0])) {
            out->items[before - 1].invocation = invocation;
            piece = (struct range){piece.items + 1, piece.count - 1};
        } else if (pastes && has_left && !piece.count && pp_sign(out->items[before - 1]) == ',') {
            out->count--;
            has_left = false;
        }
        if (argument && !pastes && !pp_is(next, "##"))
            expand_argument(expander, piece, out);
        else
            for (size_t i = 0; i < piece.count && --*expander->budget > 0; i++)
                vector_push(out, piece.items[i]);
        has_left = out->count > before || (pastes && has_left);
        pastes = false;
        if (out->count > MAX_TOKENS)
            *expander->budget = 0;
    }
    free(bindings);
}

void expansion_replace(struct token_stream *stream, struct visible_macros *macros, const struct macro *macro,
                       size_t length) {
    token_list call = {0}, replacement = {0};
    for (size_t i = 0; i < length; i++) {
        struct pp_token token = token_stream_peek(stream, i);
        token.origin = token.origin == PP_IN_TEXT ? PP_ARGUMENT : token.origin;
        token.leads_line = false;
        vector_push(&call, token);
    }
    if (call.count)
        substitute(&(struct expander){macros, &stream->budget, 0}, macro,
                   (struct range){call.items, call.count}, &replacement);
    token_stream_drop(stream, length);
    token_stream_push(stream, replacement.items, replacement.count);
    vector_release(&call);
    vector_release(&replacement);
}
