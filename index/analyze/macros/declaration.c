#include "index/analyze/macros/declaration.h"

#include "index/analyze/macros/expansion.h"
#include "index/analyze/macros/keyword.h"

/* A word with parentheses after it. */
struct call {
    struct pp_token name, after;
    size_t length; /* in tokens */
    int argument_count;
    bool has_only_words; /* each argument is one word, and no keyword */
    bool has_parameters; /* the parentheses look like a function's: `void`, `int x`, `T *` */
    bool is_doubled;     /* ((…)) */
};

static struct pp_token peek(struct rewriter *rewriter, size_t index) {
    return token_stream_peek(&rewriter->stream, index);
}

static bool drop(struct rewriter *rewriter, size_t count) {
    token_stream_drop(&rewriter->stream, count);
    return true;
}

static bool is_plain_word(struct pp_token token) {
    return token.type == PP_WORD && !keyword_of(token) && !pp_looks_like_macro(token);
}

static bool ends_declarator(struct pp_token token) {
    return pp_is_among(token, ";,=[():");
}

static bool read_call(struct rewriter *rewriter, struct call *call) {
    *call = (struct call){.name = peek(rewriter, 0), .length = token_stream_group_end(&rewriter->stream, 1)};
    if (!call->length)
        return false;
    call->after = peek(rewriter, call->length);
    call->argument_count = call->length > 3;
    call->has_only_words = call->length > 3;
    call->has_parameters = call->length == 3;
    call->is_doubled =
        pp_sign(peek(rewriter, 2)) == '(' && token_stream_group_end(&rewriter->stream, 2) == call->length - 1;
    struct pp_token previous = {0};
    int depth = 0;
    for (size_t i = 2; i + 1 < call->length; i++) {
        struct pp_token token = peek(rewriter, i);
        enum keyword keyword = keyword_of(token);
        bool is_word = token.type == PP_WORD, follows_word = previous.type == PP_WORD;
        depth += (pp_sign(token) == '(') - (pp_sign(token) == ')');
        call->argument_count += !depth && pp_sign(token) == ',';
        call->has_only_words &= i % 2 ? pp_sign(token) == ',' : is_word && !keyword;
        call->has_parameters |=
            !depth &&
            (keyword == KEYWORD_TYPE || (follows_word && is_word) ||
             (follows_word && pp_is_among(token, "*&") && peek(rewriter, i + 1).type != PP_LITERAL));
        previous = token;
    }
    return true;
}

/* What the body of a macro has outside any parentheses. */
struct body_shape {
    struct pp_token first;
    int brace_balance;
    bool has_statement, has_comma, has_call;
};

static struct body_shape shape_of(struct rewriter *rewriter, const struct macro *macro) {
    struct pp_lexer lexer = macro_body(macro);
    struct body_shape shape = {.first = pp_next(&lexer)};
    int depth = 0;
    for (struct pp_token token = shape.first; token.type != PP_END; token = pp_next(&lexer)) {
        char sign = pp_sign(token);
        depth += (sign == '(') - (sign == ')');
        shape.brace_balance += (sign == '{') - (sign == '}');
        shape.has_statement |= !depth && pp_is_among(token, ";{}");
        shape.has_comma |= !depth && sign == ',';
        shape.has_call |= sign == '(';
        rewriter->stream.budget--;
    }
    return shape;
}

static bool expand(struct rewriter *rewriter, const struct macro *macro, size_t length) {
    rewriter->has_unbalanced |= shape_of(rewriter, macro).brace_balance != 0;
    expansion_replace(&rewriter->stream, &rewriter->macros, macro, length);
    return true;
}

static const struct macro *find(struct rewriter *rewriter, struct pp_token name, int argument_count) {
    const struct macro *macro = visible_macros_find(&rewriter->macros, name, argument_count);
    return macro && !expansion_is_recursive(macro, name) &&
                   (rewriter->allows_unbalanced || !shape_of(rewriter, macro).brace_balance)
               ? macro
               : NULL;
}

/* Replaces a call by what the macro "NAME(PARAMETERS) BODY" would make of it. */
static bool expand_as(struct rewriter *rewriter, const struct call *call, const char *definition) {
    struct macro *macro = arena_allocate(&rewriter->macros.arena, sizeof *macro);
    struct pp_lexer lexer = pp_lexer_over(definition, strlen(definition));
    return macro_parse(macro, &lexer) && expand(rewriter, macro, call->length);
}

/* ctags itself reads the macros of Qt's meta-object compiler. */
static bool is_read_by_ctags(struct pp_token name) {
    return name.length > 2 && memcmp(name.text, "Q_", 2) == 0 &&
           string_among_exactly("Q_OBJECT Q_PROPERTY Q_SLOTS Q_SIGNALS", name.text, name.length);
}

/* Handles a call that starts a declaration, and whose macro, if it is one, is defined outside the workspace.
 */
static bool rewrite_unknown_start(struct rewriter *rewriter, const struct scope *scope,
                                  const struct call *call) {
    struct pp_token after = call->after;
    bool is_macro = pp_looks_like_macro(call->name);
    if (pp_sign(after) == ';') {
        if (scope->declaration.is_static && call->has_only_words && call->argument_count == 1)
            return expand_as(rewriter, call, "VARIABLE(name) int name");
        return (is_macro || (scope->kind == SCOPE_FILE && !call->has_parameters)) &&
               drop(rewriter, call->length);
    }
    if (!is_macro)
        return false;
    if (pp_sign(after) == '{') {
        if (call->has_only_words && call->argument_count == 1)
            return expand_as(rewriter, call, "FUNCTION(name) void name(void)");
        return call->has_only_words && call->argument_count == 2 && rewriter->is_cplusplus &&
               expand_as(rewriter, call, "METHOD(type, name) void type::name(void)");
    }
    if (pp_is_among(after, "*&") || (is_plain_word(after) && !pp_equal(after, scope->name) &&
                                     ends_declarator(peek(rewriter, call->length + 1))))
        return expand_as(rewriter, call, "TYPE(...) int");
    return (after.type != PP_SIGN || pp_is_among(after, "}~")) && drop(rewriter, call->length);
}

static bool rewrite_known_call(struct rewriter *rewriter, const struct scope *scope, const struct call *call,
                               const struct macro *macro) {
    const struct declaration *declaration = &scope->declaration;
    bool looks = pp_looks_like_macro(call->name), is_produced = call->name.origin == PP_BODY;
    bool applies;
    if (scope->kind == SCOPE_PARAMETERS)
        applies = is_produced || (looks && !call->has_parameters);
    else if (!declaration->is_started || pp_sign(call->after) == '(' || call->is_doubled)
        applies = true;
    else if (declaration->has_parameters || scope->kind == SCOPE_ENUM)
        applies = looks || visible_macros_classify(&rewriter->macros, macro);
    else if (!call->has_parameters)
        applies =
            looks || is_produced || visible_macros_classify(&rewriter->macros, macro) == ATTRIBUTE_PROPER;
    else
        applies =
            looks &&
            (is_produced || visible_macros_is_sure(&rewriter->macros, macro, call->name) ||
             visible_macros_classify(&rewriter->macros, macro) == ATTRIBUTE_PROPER) &&
            (declaration->has_name || call->after.type == PP_WORD || is_produced || declaration->opens_scope);
    return (applies || macro->is_predefined) && expand(rewriter, macro, call->length);
}

static bool rewrite_unknown_call(struct rewriter *rewriter, const struct scope *scope,
                                 const struct call *call) {
    const struct declaration *declaration = &scope->declaration;
    if (scope->kind == SCOPE_PARAMETERS)
        return false;
    if (scope->kind != SCOPE_ENUM && !declaration->is_started)
        return rewrite_unknown_start(rewriter, scope, call);
    if (!pp_looks_like_macro(call->name) || !declaration->is_started)
        return false;
    if (scope->kind == SCOPE_ENUM || declaration->has_parameters)
        return drop(rewriter, call->length);
    if (declaration->wants_tag && call->has_parameters && is_plain_word(call->after))
        return expand_as(rewriter, call, "TAG(...) tag");
    if (call->is_doubled && declaration->has_name)
        return expand_as(rewriter, call, "PARAMETERS(list) list");
    if (pp_sign(call->after) == '(' && call->has_only_words && call->argument_count == 1 &&
        !peek(rewriter, 1).follows_space)
        return expand_as(rewriter, call, "NAME(name) name");
    bool trails = (declaration->has_name && !declaration->is_doubtful) || declaration->follows_record;
    bool leads = pp_sign(call->after) == '*' || is_plain_word(call->after) || declaration->wants_tag;
    return !call->has_parameters && (trails || leads) && drop(rewriter, call->length);
}

static bool rewrite_call(struct rewriter *rewriter, const struct scope *scope, struct pp_token name) {
    bool starts = !scope->declaration.is_started;
    if (starts && pp_equal(name, scope->name))
        return false;
    struct call call;
    if (!(starts || scope->declaration.has_name || pp_looks_like_macro(name) || name.origin == PP_BODY) ||
        !read_call(rewriter, &call))
        return false;
    const struct macro *macro = find(rewriter, name, call.argument_count);
    if (macro)
        return rewrite_known_call(rewriter, scope, &call, macro);
    return !(starts && find(rewriter, name, OBJECT_LIKE)) && rewrite_unknown_call(rewriter, scope, &call);
}

/* Whether an attribute macro at the front of the stream can go without taking the type or the name along. */
static bool can_drop_attribute(struct rewriter *rewriter, const struct scope *scope, bool is_proper) {
    const struct declaration *declaration = &scope->declaration;
    struct pp_token next = peek(rewriter, 1);
    if (scope->kind == SCOPE_ENUM)
        return declaration->is_started;
    if (declaration->has_name || declaration->has_parameters)
        return is_proper || !declaration->is_doubtful || declaration->has_parameters;
    if (declaration->follows_record)
        return is_proper || !declaration->is_typedef || next.type == PP_WORD;
    if (!declaration->is_started)
        return is_proper || !is_plain_word(next) || pp_equal(next, scope->name) ||
               !ends_declarator(peek(rewriter, 2));
    return next.type == PP_WORD || pp_is_among(next, "*&") || (is_proper && pp_is_among(next, "{("));
}

/* Whether a word that looks like a macro, but has no definition in the workspace, is an attribute. */
static bool is_unknown_attribute(struct rewriter *rewriter, const struct scope *scope) {
    const struct declaration *declaration = &scope->declaration;
    struct pp_token next = peek(rewriter, 1);
    enum keyword keyword = keyword_of(next);
    bool is_last = next.type == PP_WORD ? !is_plain_word(next) : pp_is_among(next, ";,={):");
    if (scope->kind == SCOPE_ENUM)
        return declaration->is_started;
    if (declaration->wants_tag) {
        struct pp_token third = peek(rewriter, 2);
        return declaration->opens != SCOPE_FILE && next.type == PP_WORD && !keyword &&
               !pp_is(next, "final") &&
               (pp_is_among(third, "{:<") || pp_is(third, "final") || pp_is(third, "::") ||
                (third.type == PP_WORD && pp_looks_like_macro(next) && !pp_looks_like_macro(third) &&
                 pp_is_among(peek(rewriter, 3), "{:")));
    }
    if (declaration->opens_scope && !declaration->has_name && pp_sign(next) == '{')
        return true;
    if (declaration->has_parameters || (declaration->has_name && !declaration->is_doubtful))
        return is_last;
    /* In C, `TYPE private;` and `TYPE class : 4;` declare fields. */
    if (keyword && (pp_is_among(peek(rewriter, 2), ";,[=") ||
                    (pp_sign(peek(rewriter, 2)) == ':' && peek(rewriter, 3).type == PP_LITERAL)))
        return false;
    return !declaration->is_started && scope->kind != SCOPE_PARAMETERS &&
           ((keyword && keyword != KEYWORD_ATTRIBUTE && keyword != KEYWORD_OPERATOR &&
             !pp_is(next, "const") && !pp_is(next, "volatile")) ||
            pp_is_among(next, "}~") || next.type == PP_END ||
            (next.type == PP_DIRECTIVE && peek(rewriter, 0).leads_line));
}

static bool rewrite_word(struct rewriter *rewriter, const struct scope *scope, struct pp_token name) {
    const struct declaration *declaration = &scope->declaration;
    struct pp_token next = peek(rewriter, 1);
    bool looks = pp_looks_like_macro(name);
    /* An ordinary name where the type or the declared name belongs needs no lookup. */
    if (!looks && !declaration->has_name && !declaration->has_parameters &&
        (declaration->is_started ? next.type != PP_WORD : pp_sign(next) == '*'))
        return false;
    const struct macro *macro = find(rewriter, name, OBJECT_LIKE);
    if (macro && macro->is_predefined)
        return expand(rewriter, macro, 1);
    enum attribute_class class = visible_macros_classify(&rewriter->macros, macro);
    if (class == ATTRIBUTE_PROPER ||
        (class && (looks || visible_macros_is_sure(&rewriter->macros, macro, name))))
        return can_drop_attribute(rewriter, scope, class == ATTRIBUTE_PROPER) && drop(rewriter, 1);
    if (macro && !class && !declaration->is_started && scope->kind != SCOPE_PARAMETERS) {
        struct body_shape shape = shape_of(rewriter, macro);
        bool is_sure = visible_macros_is_sure(&rewriter->macros, macro, name);
        bool is_list = shape.has_comma || (shape.has_call && !pp_is_among(next, "=,"));
        /* The macro is all of a declaration but its semicolon, or another name for a function-like macro. */
        bool is_whole = pp_sign(next) == ';' ||
                        (pp_sign(next) == '(' && looks && !pp_equal(name, scope->name)) ||
                        (shape.has_call && next.leads_line && !is_plain_word(next));
        if (scope->kind == SCOPE_ENUM ? is_sure && is_list : shape.has_statement || is_whole)
            return expand(rewriter, macro, 1);
    }
    if (!macro && declaration->follows_record && keyword_is_attribute_name(name))
        return drop(rewriter, 1);
    return looks && pp_sign(next) != '(' && is_unknown_attribute(rewriter, scope) && drop(rewriter, 1);
}

bool declaration_rewrite_macro(struct rewriter *rewriter, struct scope *scope) {
    struct pp_token name = peek(rewriter, 0);
    if (is_read_by_ctags(name))
        return false;
    return (pp_sign(peek(rewriter, 1)) == '(' && rewrite_call(rewriter, scope, name)) ||
           rewrite_word(rewriter, scope, name);
}

bool declaration_expand_closer(struct rewriter *rewriter) {
    struct call call = {.name = peek(rewriter, 0), .length = 1, .argument_count = OBJECT_LIKE};
    if (call.name.origin != PP_IN_TEXT || !pp_looks_like_macro(call.name) ||
        (pp_sign(peek(rewriter, 1)) == '(' && !read_call(rewriter, &call)))
        return false;
    const struct macro *macro = find(rewriter, call.name, call.argument_count);
    return macro && shape_of(rewriter, macro).brace_balance < 0 && expand(rewriter, macro, call.length);
}
