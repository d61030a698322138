#include "index/analyze/macros/preprocess.h"

#include "index/analyze/macros/directives.h"
#include "index/analyze/macros/keyword.h"

struct scanner {
    struct rewriter rewriter;
    struct position position;
    struct conditionals conditionals;
};

static struct pp_token peek(struct scanner *scanner, size_t index) {
    return token_stream_peek(&scanner->rewriter.stream, index);
}

static void keep(struct scanner *scanner, size_t count) {
    token_stream_keep(&scanner->rewriter.stream, count);
}

static void drop(struct scanner *scanner, size_t count) {
    token_stream_drop(&scanner->rewriter.stream, count);
}

static struct scope *innermost(struct scanner *scanner) {
    return &scanner->position.scopes[scanner->position.top];
}

/* The last slot is for a stretch without declarations, in which nothing else opens. */
static void enter(struct scanner *scanner, enum scope_kind kind, struct pp_token name) {
    struct position *position = &scanner->position;
    if (++position->top == MAX_SCOPES - 1 && kind < SCOPE_BODY)
        kind = kind == SCOPE_PARAMETERS ? SCOPE_INITIALIZER : SCOPE_BODY;
    *innermost(scanner) = (struct scope){.kind = kind, .name = name};
}

static void leave(struct scanner *scanner) {
    scanner->position.top -= scanner->position.top > 0;
}

/* What an expansion puts in a function's body or between an initializer's braces is dropped: it declares
 * nothing that is in the file. */
static void scan_body(struct scanner *scanner, struct scope *scope, struct pp_token token) {
    char sign = pp_sign(token);
    if (scope->is_opened_by_macro && declaration_expand_closer(&scanner->rewriter))
        return;
    if (sign == '}' && !scope->depth) {
        keep(scanner, 1);
        leave(scanner);
        innermost(scanner)->declaration = (struct declaration){0};
        return;
    }
    scope->depth = scope->depth + (sign == '{') - (sign == '}');
    if (token.origin == PP_IN_TEXT || pp_is_among(token, "{}"))
        keep(scanner, 1);
    else
        drop(scanner, 1);
    if (!scope->is_opened_by_macro)
        token_stream_keep_until_brace(&scanner->rewriter.stream);
}

static void scan_initializer(struct scanner *scanner, struct scope *scope, struct pp_token token) {
    if (!scope->depth && pp_is_among(token, ",;)}")) {
        leave(scanner);
        return;
    }
    keep(scanner, 1);
    /* ctags takes `int x = F(y);` for a prototype of F. */
    if (token.type == PP_WORD && scope[-1].kind == SCOPE_FILE && pp_sign(peek(scanner, 0)) == '(' &&
        peek(scanner, 1).type == PP_WORD)
        drop(scanner, token_stream_group_end(&scanner->rewriter.stream, 0));
    if (pp_sign(token) == '{' && scanner->position.top < MAX_SCOPES - 1) {
        enter(scanner, SCOPE_BODY, token);
        innermost(scanner)->is_opened_by_macro = token.origin != PP_IN_TEXT;
    } else {
        scope->depth = scope->depth + pp_is_among(token, "({") - pp_is_among(token, ")}");
    }
}

static void scan_template_arguments(struct scanner *scanner, struct scope *scope, struct pp_token token) {
    size_t end = pp_sign(token) == '(' ? token_stream_group_end(&scanner->rewriter.stream, 0) : 1;
    if (pp_is_among(token, ";{})") || !end) {
        leave(scanner);
        return;
    }
    keep(scanner, end);
    if (pp_sign(token) == '>' && !scope->depth)
        leave(scanner);
    else
        scope->depth = scope->depth + (pp_sign(token) == '<') - (pp_sign(token) == '>');
}

/* `scope->name` is the last token. In a constructor's initializers, a brace after a name holds arguments. */
static void scan_bases(struct scanner *scanner, struct scope *scope, struct pp_token token) {
    bool is_constructor = scope[-1].declaration.has_parameters;
    bool holds_arguments = is_constructor && (scope->name.type == PP_WORD || pp_sign(scope->name) == '>');
    if (!scope->depth && (pp_is_among(token, ";})") || (pp_sign(token) == '{' && !holds_arguments))) {
        leave(scanner);
        return;
    }
    scope->depth = scope->depth + pp_is_among(token, "({") - pp_is_among(token, ")}");
    scope->name = token;
    keep(scanner, 1);
}

/* The name that `typedef struct {…} NAME;` gives to the type whose brace is next; PP_END if there is none. */
static struct pp_token find_typedef_name(struct scanner *scanner) {
    struct pp_token name = {0}, token;
    size_t index = 1;
    for (size_t depth = 1; depth && (token = peek(scanner, index)).type != PP_END; index++)
        depth = depth + (pp_sign(token) == '{') - (pp_sign(token) == '}');
    while (index && (token = peek(scanner, index)).type == PP_WORD) {
        bool is_call = pp_sign(peek(scanner, index + 1)) == '(';
        if (!is_call && !keyword_of(token) && !keyword_is_attribute_name(token) &&
            (!name.type || (pp_looks_like_macro(name) && !pp_looks_like_macro(token))))
            name = token;
        index = is_call ? token_stream_group_end(&scanner->rewriter.stream, index + 1) : index + 1;
    }
    return name;
}

static void open_brace(struct scanner *scanner, struct declaration *declaration) {
    /* With the typedef's name for a tag, the type's members get that name for their container. */
    if (declaration->is_typedef && declaration->wants_tag) {
        struct pp_token name = find_typedef_name(scanner);
        if (name.type)
            token_stream_insert(&scanner->rewriter.stream, name);
    }
    bool is_produced = peek(scanner, 0).origin != PP_IN_TEXT;
    keep(scanner, 1);
    bool is_scope = declaration->opens_scope && !declaration->has_parameters;
    enter(scanner, is_scope ? declaration->opens : SCOPE_BODY, declaration->tag);
    innermost(scanner)->is_opened_by_macro = is_produced;
}

static void close_brace(struct scanner *scanner, struct pp_token token) {
    enum scope_kind closed = innermost(scanner)->kind;
    /* ctags gives up on a file at a brace that closes nothing. */
    if (!scanner->position.top && token.origin != PP_IN_TEXT)
        drop(scanner, 1);
    else if (closed != SCOPE_PARAMETERS)
        keep(scanner, 1);
    leave(scanner);
    struct declaration *declaration = &innermost(scanner)->declaration;
    bool is_record = closed == SCOPE_RECORD || closed == SCOPE_ENUM;
    *declaration = (struct declaration){.is_started = is_record,
                                        .has_type = is_record,
                                        .follows_record = is_record,
                                        .is_typedef = is_record && declaration->is_typedef};
}

static void end_declaration(struct scanner *scanner, struct scope *scope, struct pp_token token) {
    if (scope->kind == SCOPE_PARAMETERS) {
        leave(scanner);
        return;
    }
    /* A function that is an alias of another is defined here, though it has no body. */
    if (scope->declaration.is_alias && scope->declaration.has_parameters) {
        drop(scanner, 1);
        token_stream_push_text(&scanner->rewriter.stream, "{}", token);
        scope->declaration.is_alias = false;
        return;
    }
    keep(scanner, 1);
    scope->declaration = (struct declaration){0};
}

static void scan_colon(struct scanner *scanner, struct scope *scope, struct pp_token token) {
    struct declaration *declaration = &scope->declaration;
    keep(scanner, 1);
    if (declaration->has_parameters || (declaration->opens_scope && !declaration->has_name))
        enter(scanner, SCOPE_BASES, token);
    else if (declaration->has_name || peek(scanner, 0).type == PP_LITERAL)
        enter(scanner, SCOPE_INITIALIZER, token);
    else
        *declaration = (struct declaration){0};
}

static void open_parenthesis(struct scanner *scanner, struct declaration *declaration,
                             struct pp_token token) {
    /* ctags takes the type in `type (name)(int)` for the name. */
    if (declaration->has_type && !declaration->has_name && peek(scanner, 1).type == PP_WORD &&
        pp_sign(peek(scanner, 2)) == ')' && pp_sign(peek(scanner, 3)) == '(' &&
        !keyword_of(peek(scanner, 1))) {
        drop(scanner, 1);
        keep(scanner, 1);
        drop(scanner, 1);
        declaration->has_name = true;
        return;
    }
    /* (*name) is a declarator, and the parameters come after it. */
    bool is_declarator = !declaration->has_name && declaration->has_type &&
                         (pp_is_among(peek(scanner, 1), "*&^") ||
                          (pp_looks_like_macro(peek(scanner, 1)) && pp_sign(peek(scanner, 2)) == '*' &&
                           pp_sign(peek(scanner, 5)) == '('));
    keep(scanner, 1);
    declaration->is_started = true;
    declaration->has_name |= is_declarator;
    declaration->has_parameters |= !is_declarator;
    declaration->opens_scope = declaration->follows_record = false;
    enter(scanner, SCOPE_PARAMETERS, token);
}

/* After ::, -> or ~ comes a name that belongs to what came before, and is no macro. */
static void scan_qualifier(struct scanner *scanner, struct declaration *declaration, struct pp_token token) {
    /* ctags skips a declaration that starts with the global namespace. */
    if (!declaration->is_started && pp_is(token, "::"))
        drop(scanner, 1);
    else
        keep(scanner, 1);
    declaration->is_started = true;
    if (peek(scanner, 0).type == PP_WORD && !keyword_of(peek(scanner, 0))) {
        declaration->tag = declaration->opens_scope ? peek(scanner, 0) : declaration->tag;
        declaration->has_type = true;
        keep(scanner, 1);
    }
}

static void scan_sign(struct scanner *scanner, struct scope *scope, struct pp_token token) {
    struct declaration *declaration = &scope->declaration;
    switch (pp_sign(token)) {
    case '{':
        open_brace(scanner, declaration);
        return;
    case '}':
        close_brace(scanner, token);
        return;
    case ';':
        end_declaration(scanner, scope, token);
        return;
    case ':':
        scan_colon(scanner, scope, token);
        return;
    case '(':
        open_parenthesis(scanner, declaration, token);
        return;
    case ')':
        if (scope->kind == SCOPE_PARAMETERS)
            leave(scanner);
        break;
    case '[':
        keep(scanner, MAXIMUM(token_stream_group_end(&scanner->rewriter.stream, 0), (size_t)1));
        return;
    case '=':
        enter(scanner, SCOPE_INITIALIZER, token);
        break;
    case '<':
        enter(scanner, SCOPE_TEMPLATE_ARGUMENTS, token);
        break;
    case ',': {
        bool continues = scope->kind == SCOPE_FILE || scope->kind == SCOPE_RECORD;
        *declaration = (struct declaration){
            .is_started = continues, .has_type = continues, .is_typedef = declaration->is_typedef};
        break;
    }
    case '*':
    case '&':
        declaration->has_name = declaration->is_doubtful = false;
        declaration->opens_scope = declaration->follows_record = false;
        declaration->is_started = declaration->has_type = true;
        break;
    default:
        scan_qualifier(scanner, declaration, token);
        return;
    }
    keep(scanner, 1);
}

/* Attributes are dropped, since ctags misreads some of them. */
static void scan_attribute(struct scanner *scanner, struct declaration *declaration) {
    size_t end = token_stream_group_end(&scanner->rewriter.stream, 1);
    bool is_produced = peek(scanner, 0).origin != PP_IN_TEXT;
    for (size_t i = 2; i < end; i++)
        declaration->is_alias |= pp_is(peek(scanner, i), "alias") || pp_is(peek(scanner, i), "__alias__");
    if (end && is_produced)
        drop(scanner, end);
    else
        keep(scanner, MAXIMUM(end, (size_t)1));
}

/* The keywords of C++ are ordinary names in C, whose headers have the same extension. */
static enum keyword keyword_here(struct scanner *scanner, const struct declaration *declaration,
                                 struct pp_token token) {
    enum keyword keyword = keyword_of(token);
    if (!keyword || keyword == KEYWORD_SPECIFIER || keyword == KEYWORD_TYPE)
        return keyword;
    struct pp_token next = peek(scanner, 1);
    bool holds =
        keyword == KEYWORD_TYPEOF || keyword == KEYWORD_ATTRIBUTE ? pp_sign(next) == '('
        : keyword == KEYWORD_ACCESS
            ? !declaration->is_started || (pp_sign(next) == ':' && peek(scanner, 2).type != PP_LITERAL)
        : keyword == KEYWORD_OPERATOR ? pp_sign(next) != ';' && pp_sign(next) != ')'
                                      : next.type == PP_WORD || pp_is_among(next, "{<:[");
    return holds ? keyword : KEYWORD_NONE;
}

static void scan_operator(struct scanner *scanner, struct declaration *declaration) {
    keep(scanner, pp_sign(peek(scanner, 1)) == '(' ? 2 : 1);
    while (peek(scanner, 0).type != PP_END && peek(scanner, 0).type != PP_DIRECTIVE &&
           !pp_is_among(peek(scanner, 0), "(;{}"))
        keep(scanner, 1);
    declaration->is_started = declaration->has_type = declaration->has_name = true;
}

/* The index after the > that ends the parameters of the `template` that is next; 0 if there is none. */
static size_t template_head_end(struct scanner *scanner) {
    for (size_t index = 1, depth = 0; index;) {
        struct pp_token token = peek(scanner, index);
        if (token.type == PP_END || token.type == PP_DIRECTIVE || pp_is_among(token, ";{}") ||
            (!depth && pp_sign(token) != '<'))
            break;
        depth = depth + (pp_sign(token) == '<') - (pp_sign(token) == '>');
        index = pp_sign(token) == '(' ? token_stream_group_end(&scanner->rewriter.stream, index) : index + 1;
        if (!depth)
            return index;
    }
    return 0;
}

static void open_scope_later(struct declaration *declaration, enum scope_kind kind) {
    /* `enum class` stays an enum. */
    if (!declaration->wants_tag)
        declaration->opens = kind;
    declaration->opens_scope = declaration->wants_tag = declaration->is_started = true;
    declaration->has_type = declaration->has_name = declaration->has_parameters = false;
}

static void scan_keyword(struct scanner *scanner, struct declaration *declaration, struct pp_token token,
                         enum keyword keyword) {
    size_t length = 1;
    if (keyword == KEYWORD_SPECIFIER) {
        /* A macro that nobody defines may have stood before, without a semicolon. */
        if (pp_is(token, "static") || pp_is(token, "typedef") || pp_is(token, "extern"))
            *declaration =
                (struct declaration){.is_static = *token.text == 's', .is_typedef = *token.text == 't'};
        if (pp_is(token, "extern") && peek(scanner, 1).type == PP_LITERAL) {
            declaration->opens_scope = pp_sign(peek(scanner, 2)) == '{';
            length = 2;
        } else if (pp_is(token, "noexcept") && pp_sign(peek(scanner, 1)) == '(') {
            length = token_stream_group_end(&scanner->rewriter.stream, 1);
        }
    } else if (keyword == KEYWORD_TYPE || keyword == KEYWORD_TYPEOF) {
        declaration->is_started = declaration->has_type = true;
        declaration->has_name = declaration->is_doubtful = false;
        declaration->has_parameters &= !token.leads_line;
        length = keyword == KEYWORD_TYPEOF ? token_stream_group_end(&scanner->rewriter.stream, 1) : 1;
        /* ctags skips a declaration that has `typeof(…)` for its type. */
        if (length > 1 && !pp_is(token, "decltype")) {
            drop(scanner, length);
            token_stream_push_text(&scanner->rewriter.stream, "int", token);
            return;
        }
    } else if (keyword == KEYWORD_RECORD || keyword == KEYWORD_ENUM || keyword == KEYWORD_NAMESPACE) {
        open_scope_later(declaration, keyword == KEYWORD_RECORD ? SCOPE_RECORD
                                      : keyword == KEYWORD_ENUM ? SCOPE_ENUM
                                                                : SCOPE_FILE);
    } else if (keyword == KEYWORD_TEMPLATE) {
        *declaration = (struct declaration){0};
        /* ctags loses a declaration whose parameters it cannot tell from comparisons. They name no symbol. */
        size_t end = template_head_end(scanner);
        if (end > 3) {
            drop(scanner, end);
            return;
        }
    } else if (keyword == KEYWORD_ACCESS) {
        *declaration = (struct declaration){0};
        length += peek(scanner, 1).type == PP_WORD;
    }
    keep(scanner, MAXIMUM(length, (size_t)1));
}

static void scan_name(struct scanner *scanner, struct declaration *declaration, struct pp_token token) {
    if (declaration->wants_tag) {
        declaration->tag = token;
    } else if (!declaration->opens_scope || !pp_is(token, "final")) {
        declaration->has_name = declaration->has_type;
        declaration->is_doubtful =
            pp_looks_like_macro(token)
                ? !declaration->has_name || *token.text != '_'
                : declaration->is_doubtful || (declaration->has_name && token.length > 2 &&
                                               memcmp(token.text + token.length - 2, "_t", 2) == 0);
    }
    declaration->is_started = declaration->has_type = true;
    declaration->wants_tag = declaration->follows_record = false;
    keep(scanner, 1);
}

static void scan_word(struct scanner *scanner, struct scope *scope, struct pp_token token) {
    struct declaration *declaration = &scope->declaration;
    enum keyword keyword = keyword_here(scanner, declaration, token);
    if (keyword == KEYWORD_ATTRIBUTE)
        scan_attribute(scanner, declaration);
    else if (keyword == KEYWORD_OPERATOR)
        scan_operator(scanner, declaration);
    else if (keyword)
        scan_keyword(scanner, declaration, token, keyword);
    else if (!declaration_rewrite_macro(&scanner->rewriter, scope))
        scan_name(scanner, declaration, token);
}

static void scan(struct scanner *scanner) {
    for (struct pp_token token;
         (token = peek(scanner, 0)).type != PP_END && scanner->rewriter.stream.budget > 0;) {
        struct scope *scope = innermost(scanner);
        if (token.type == PP_DIRECTIVE)
            directives_scan(&scanner->conditionals, &scanner->position, &scanner->rewriter);
        else if (scope->kind == SCOPE_BODY)
            scan_body(scanner, scope, token);
        else if (scope->kind == SCOPE_INITIALIZER)
            scan_initializer(scanner, scope, token);
        else if (scope->kind == SCOPE_TEMPLATE_ARGUMENTS)
            scan_template_arguments(scanner, scope, token);
        else if (scope->kind == SCOPE_BASES)
            scan_bases(scanner, scope, token);
        else if (token.type == PP_WORD)
            scan_word(scanner, scope, token);
        else if (token.type == PP_SIGN)
            scan_sign(scanner, scope, token);
        else
            keep(scanner, 1);
    }
}

bool preprocess_suits(const char *language) {
    return language && string_among_exactly("C C++ CUDA", language, strlen(language));
}

/* Returns false if macros opened or closed more braces than the file then did. */
static bool attempt(const char *language, const struct buffer *text, const struct macro_sources *sources,
                    bool allows_unbalanced, struct preprocessed *result, macro_names *used) {
    struct scanner scanner = {
        .rewriter = {.is_cplusplus = !string_equal(language, "C"), .allows_unbalanced = allows_unbalanced}};
    token_stream_init(&scanner.rewriter.stream, text, result);
    visible_macros_init(&scanner.rewriter.macros, sources, used);
    scan(&scanner);
    bool is_sound = !scanner.position.top || !scanner.rewriter.has_unbalanced;
    token_stream_finish(&scanner.rewriter.stream);
    if (!is_sound || scanner.rewriter.stream.budget <= 0)
        preprocessed_release(result);
    visible_macros_release(&scanner.rewriter.macros);
    vector_release(&scanner.conditionals.open);
    return is_sound;
}

void preprocess(const char *language, const struct buffer *text, const struct macro_sources *sources,
                struct preprocessed *result, macro_names *used) {
    *result = (struct preprocessed){0};
    if (!attempt(language, text, sources, true, result, used))
        attempt(language, text, sources, false, result, used);
    macro_names_sort(used);
}
