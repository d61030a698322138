#include "index/analyze/macros/header_macros.h"

#include "index/analyze/macros/keyword.h"
#include "index/analyze/macros/macro.h"
#include "index/base/strings.h"

bool header_macros_are_in(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && string_among("h hh hpp hxx h++ cuh inl ipp tcc", dot + 1, strlen(dot + 1));
}

/* Most object-like macros are constants or other names for something, such as `#define READY BIT(3)`. Those
 * that matter to other files are empty, or have a keyword, an attribute or a declaration's punctuation, or
 * rename one of the header's function-like macros. */
static bool is_worth_sharing(const struct macro *macro, const struct table *function_like) {
    if (macro->parameter_count != OBJECT_LIKE)
        return true;
    struct pp_lexer lexer = macro_body(macro);
    struct pp_token first = pp_next(&lexer);
    if (first.type != PP_WORD || (first.length > 2 && memcmp(first.text, "__", 2) == 0))
        return true;
    struct pp_lexer ahead = lexer;
    if (pp_next(&ahead).type == PP_END && table_get(function_like, first.text, first.length))
        return true;
    int depth = 0, words = 0;
    for (struct pp_token token = first; token.type != PP_END; token = pp_next(&lexer)) {
        depth += pp_is_among(token, "([") - pp_is_among(token, ")]");
        if (!depth &&
            (keyword_of(token) || pp_is_among(token, ";{}") || (token.type == PP_WORD && ++words > 1)))
            return true;
        if (!depth && token.type != PP_WORD && !pp_is_among(token, ")*<>") && !pp_is(token, "::"))
            return false;
    }
    return false;
}

static void append_tokens(struct buffer *line, struct pp_lexer lexer) {
    for (struct pp_token token; (token = pp_next(&lexer)).type != PP_END;) {
        if (token.follows_space)
            buffer_append_byte(line, ' ');
        /* No symbol depends on a string's contents, which may have a newline. */
        if (token.type == PP_LITERAL && memchr(token.text, '\n', token.length))
            buffer_append_text(line, "\"\"");
        else
            buffer_append(line, token.text, token.length);
    }
}

static void append_definition(struct buffer *definitions, const struct macro *macro) {
    if (macro->is_redefinition)
        buffer_append_byte(definitions, MACRO_REDEFINITION_MARK);
    append_tokens(definitions,
                  pp_lexer_over(macro->name, (size_t)(macro->body - macro->name) + macro->body_length));
    buffer_append_byte(definitions, '\n');
}

struct buffer header_macros_extract(const struct buffer *text) {
    struct pp_lexer lexer = pp_lexer_over(buffer_text(text), text->length), rest;
    lexer.has_directives = true;
    VECTOR(struct macro) macros = {0};
    struct table last_undef = {0}; /* from a name to its place in the text */
    struct table function_like = {0};
    struct pp_token guard = {0};
    size_t count = 0;
    for (struct pp_token directive; (directive = pp_next_directive(&lexer)).type != PP_END; count++) {
        struct pp_token verb = pp_directive_name(directive, &rest);
        struct macro macro;
        if (!count && pp_is(verb, "ifndef")) {
            guard = pp_next(&rest);
        } else if (pp_is(verb, "undef")) {
            struct pp_token name = pp_next(&rest);
            table_put(&last_undef, name.text, name.length, (void *)name.text);
        } else if (pp_is(verb, "define") && macro_parse(&macro, &rest) && macro_may_declare(&macro) &&
                   is_worth_sharing(&macro, &function_like)) {
            if (macro.parameter_count != OBJECT_LIKE)
                table_put(&function_like, macro.name, macro.name_length, (void *)macro.name);
            rest = macro_body(&macro);
            macro.is_redefinition = table_get(&last_undef, macro.name, macro.name_length);
            if (macro.parameter_count != OBJECT_LIKE || pp_next(&rest).type != PP_END ||
                !pp_equal(guard, (struct pp_token){.text = macro.name, .length = macro.name_length}))
                vector_push(&macros, macro);
        }
    }
    struct buffer definitions = {0};
    for (size_t i = 0; i < macros.count; i++) {
        const char *undef = table_get(&last_undef, macros.items[i].name, macros.items[i].name_length);
        if (!undef || undef < macros.items[i].name)
            append_definition(&definitions, &macros.items[i]);
    }
    vector_release(&macros);
    table_release(&last_undef);
    table_release(&function_like);
    return definitions;
}

struct name_digest {
    uint32_t name;
    uint64_t digest; /* of the name's definitions, in order */
};

/* From each name to its struct name_digest. */
static struct table digest_names(const struct buffer *definitions, struct arena *arena) {
    struct table digests = {0};
    const char *line = buffer_text(definitions), *end = line + definitions->length;
    for (const char *newline; (newline = memchr(line, '\n', (size_t)(end - line))); line = newline + 1) {
        struct pp_lexer lexer = pp_lexer_over(line, (size_t)(newline - line));
        lexer.at += *line == MACRO_REDEFINITION_MARK;
        struct pp_token name = pp_next(&lexer);
        struct table_entry *entry = table_claim(&digests, name.text, name.length);
        if (!entry->value)
            entry->value = arena_allocate(arena, sizeof(struct name_digest));
        struct name_digest *digest = entry->value;
        uint64_t both[] = {digest->digest, hash_bytes(line, (size_t)(newline - line))};
        *digest =
            (struct name_digest){macro_name_hash(name.text, name.length), hash_bytes(both, sizeof both)};
    }
    return digests;
}

void header_macros_compare(const struct buffer *before, const struct buffer *after, macro_names *changed) {
    struct arena arena = {0};
    struct table sides[] = {digest_names(before, &arena), digest_names(after, &arena)};
    for (size_t side = 0; side < 2; side++) {
        for (size_t i = 0; i < sides[side].capacity; i++) {
            const struct table_entry *entry = &sides[side].entries[i];
            const struct name_digest *own = entry->value,
                                     *other =
                                         own ? table_get(&sides[!side], entry->key, entry->length) : NULL;
            if (own && (!other || other->digest != own->digest))
                vector_push(changed, own->name);
        }
    }
    table_release(&sides[0]);
    table_release(&sides[1]);
    arena_release(&arena);
}

static int compare_names(const void *a, const void *b) {
    return ORDER(*(const uint32_t *)a, *(const uint32_t *)b);
}

void macro_names_sort(macro_names *names) {
    vector_sort_unique(names, compare_names);
}
