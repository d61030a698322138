#include "index/analyze/macros/visible_macros.h"

#include "index/analyze/macros/keyword.h"

enum {
    MAX_DEFINITIONS = 256, /* of one name that are weighed */
    MAX_ATTRIBUTE_TOKENS = 256,
};

struct include {
    const char *path;
    size_t length;
};

static struct macro *keep(struct visible_macros *macros, struct table *table, const struct macro *macro) {
    struct macro *copy = arena_allocate(&macros->arena, sizeof *copy);
    *copy = *macro;
    copy->next = table_put(table, copy->name, copy->name_length, copy);
    return copy;
}

void visible_macros_init(struct visible_macros *macros, const struct macro_sources *sources,
                         macro_names *used) {
    *macros = (struct visible_macros){.sources = sources, .used = used};
    struct macro macro;
    for (size_t i = 0; sources->predefined && i < sources->predefined->count; i++)
        if (macro_parse_option(&macro, sources->predefined->items[i]))
            keep(macros, &macros->predefined, &macro);
}

void visible_macros_release(struct visible_macros *macros) {
    table_release(&macros->predefined);
    table_release(&macros->own);
    table_release(&macros->includes);
    arena_release(&macros->arena);
}

static void read_include(struct visible_macros *macros, struct pp_lexer *rest) {
    struct pp_token first = pp_next(rest);
    if (!first.length || (*first.text != '"' && *first.text != '<'))
        return;
    const char *path = first.text + 1, *name = path, *end = path;
    for (; end < rest->end && *end != '"' && *end != '>'; end++) {
        if (*end == '/') {
            path = *name == '.' ? end + 1 : path;
            name = end + 1;
        }
    }
    struct include *include = arena_allocate(&macros->arena, sizeof *include);
    *include = (struct include){path, (size_t)(end - path)};
    table_put(&macros->includes, name, (size_t)(end - name), include);
}

static bool is_empty(const struct macro *macro) {
    struct pp_lexer body = macro_body(macro);
    return pp_next(&body).type == PP_END;
}

void visible_macros_read(struct visible_macros *macros, struct pp_token directive) {
    struct pp_lexer rest;
    struct pp_token verb = pp_directive_name(directive, &rest);
    struct macro macro;
    if (pp_is(verb, "define")) {
        if (!macro_parse(&macro, &rest) ||
            (macro.parameter_count == OBJECT_LIKE && !macro_may_declare(&macro)))
            return;
        /* Without an #undef between them, two definitions are in two branches of an #if. The first stays. */
        const struct macro *earlier = table_get(&macros->own, macro.name, macro.name_length);
        if (!earlier || is_empty(earlier))
            keep(macros, &macros->own, &macro)->next = NULL;
    } else if (pp_is(verb, "undef")) {
        struct pp_token name = pp_next(&rest);
        table_remove(&macros->own, name.text, name.length);
    } else if (pp_is(verb, "include") || pp_is(verb, "import")) {
        read_include(macros, &rest);
    }
}

static bool is_included(const struct visible_macros *macros, const char *header) {
    const char *slash = strrchr(header, '/'), *name = slash ? slash + 1 : header;
    const struct include *include = table_get(&macros->includes, name, strlen(name));
    size_t length = strlen(header);
    return include && include->length <= length &&
           memcmp(header + length - include->length, include->path, include->length) == 0 &&
           (include->length == length || header[length - include->length - 1] == '/');
}

static bool is_of_producer(const struct macro *macro, struct pp_token name) {
    return name.invocation && name.invocation->macro->header == macro->header;
}

/* The higher, the likelier. Each test counts for more than all those after it. */
static int64_t likelihood(const struct visible_macros *macros, const struct macro *macro,
                          struct pp_token name) {
    int64_t shared = 0, depth = 0;
    const char *path = macros->sources->path, *at = macro->header;
    for (; *at && *at == *path; at++, path++)
        shared += *at == '/';
    for (; *at; at++)
        depth += *at == '/';
    int64_t score = is_of_producer(macro, name);
    score = score * 2 + is_included(macros, macro->header);
    score = score * 2 + !macro->is_redefinition;
    score = score * 4096 + shared;
    return score * 4096 + 4095 - MINIMUM(depth, (int64_t)4095);
}

static const struct macro *workspace_definitions(struct visible_macros *macros, struct pp_token name) {
    const struct macro_table *workspace = macros->sources->workspace;
    uint32_t hash = macro_name_hash(name.text, name.length),
             *recent = &macros->recently_used[hash % COUNT_OF(macros->recently_used)];
    if (*recent != hash || !hash)
        vector_push(macros->used, hash);
    *recent = hash;
    return workspace ? table_get(&workspace->by_name, name.text, name.length) : NULL;
}

const struct macro *visible_macros_find(struct visible_macros *macros, struct pp_token name,
                                        int argument_count) {
    const struct macro *best = table_get(&macros->predefined, name.text, name.length);
    for (; best; best = best->next)
        if (macro_accepts(best, argument_count))
            return best;
    const struct macro *macro = table_get(&macros->own, name.text, name.length);
    if (macro)
        return macro_accepts(macro, argument_count) && macro_may_declare(macro) ? macro : NULL;
    int64_t best_score = -1;
    macro = workspace_definitions(macros, name);
    for (int count = 0; macro && count < MAX_DEFINITIONS; macro = macro->next, count++) {
        /* The file's own definitions count only from where they stand, and may have been edited. */
        if (!macro_accepts(macro, argument_count) || strcmp(macro->header, macros->sources->path) == 0)
            continue;
        int64_t score = likelihood(macros, macro, name);
        /* Of one header's definitions, in the branches of an #if, the first that is not empty is taken. */
        if (score > best_score ||
            (best && best->header == macro->header && score == best_score && is_empty(best))) {
            best = macro;
            best_score = score;
        }
    }
    return best;
}

bool visible_macros_have(struct visible_macros *macros, struct pp_token name) {
    return table_get(&macros->predefined, name.text, name.length) ||
           table_get(&macros->own, name.text, name.length) || workspace_definitions(macros, name);
}

bool visible_macros_is_sure(const struct visible_macros *macros, const struct macro *macro,
                            struct pp_token name) {
    return !macro->header || is_of_producer(macro, name) || is_included(macros, macro->header);
}

/* Moves past the brackets that `lexer` has just opened, and counts the arguments in them. */
static int skip_arguments(struct pp_lexer *lexer, int *budget) {
    int commas = 0, tokens = 0;
    for (int depth = 1; depth && --*budget > 0; tokens++) {
        struct pp_token token = pp_next(lexer);
        depth += pp_is_among(token, "([") - pp_is_among(token, ")]");
        commas += depth == 1 && pp_sign(token) == ',';
    }
    return tokens > 1 ? commas + 1 : 0;
}

static enum attribute_class classify(struct visible_macros *macros, const struct macro *macro, int *budget) {
    enum attribute_class class = ATTRIBUTE_EMPTY;
    struct invocation invocation = {.macro = macro};
    struct pp_lexer lexer = macro_body(macro);
    for (struct pp_token token; (token = pp_next(&lexer)).type != PP_END;) {
        enum keyword keyword = keyword_of(token);
        struct pp_lexer ahead = lexer;
        struct pp_token next = pp_next(&ahead);
        int argument_count = OBJECT_LIKE;
        if (pp_sign(token) == '[' && pp_sign(next) == '[') {
            skip_arguments(&lexer, budget);
            keyword = KEYWORD_ATTRIBUTE;
        } else if (pp_sign(next) == '(' || (pp_is(token, "extern") && next.type == PP_LITERAL)) {
            lexer = ahead;
            argument_count = pp_sign(next) == '(' ? skip_arguments(&lexer, budget) : OBJECT_LIKE;
        }
        if (--*budget <= 0 || pp_is(token, "typedef") || pp_is(token, "using"))
            return ATTRIBUTE_NOT;
        enum attribute_class part = ATTRIBUTE_PROPER;
        if (keyword != KEYWORD_SPECIFIER && keyword != KEYWORD_ATTRIBUTE) {
            token.invocation = &invocation;
            if (keyword || token.type != PP_WORD)
                return ATTRIBUTE_NOT;
            const struct macro *inner = visible_macros_find(macros, token, argument_count);
            part = inner ? classify(macros, inner, budget) : ATTRIBUTE_NOT;
        }
        if (!part)
            return ATTRIBUTE_NOT;
        class = MAXIMUM(class, part);
    }
    return class;
}

enum attribute_class visible_macros_classify(struct visible_macros *macros, const struct macro *macro) {
    int budget = MAX_ATTRIBUTE_TOKENS;
    return macro ? classify(macros, macro, &budget) : ATTRIBUTE_NOT;
}
