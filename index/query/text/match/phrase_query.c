#include "index/query/text/match/phrase_query.h"

#include "index/analyze/prose/english.h"
#include "index/base/table.h"

struct compiler {
    const struct phrase_request *request;
    struct arena *arena;
    struct phrase_query phrase_query;
};

static void add_variant(struct compiler *compiler, char marker, const char *text, size_t length,
                        struct variant variant) {
    /* A definition's token ends in its kind, and any kind will do. */
    bool any_kind = compiler->phrase_query.of_definitions && !variant.is_prefix;
    char *token = arena_allocate(compiler->arena, length + 3);
    token[0] = marker;
    memcpy(token + 1, text, length);
    token[length + 1] = any_kind ? '@' : '\0';
    variant.token = token;
    variant.length = length + 1 + any_kind;
    variant.is_prefix |= any_kind;
    vector_push(&compiler->phrase_query.variants, variant);
}

static void add_in_places(struct compiler *compiler, enum role role, const char *text, size_t length,
                          bool is_prefix) {
    struct variant variant = {.is_prefix = is_prefix,
                              .grade = role == ROLE_PART ? GRADE_PART : GRADE_WHOLE,
                              .compound = role == ROLE_COMPOUND};
    for (unsigned place = 0; place < PLACE_COUNT; place++)
        if (compiler->request->places >> place & 1)
            add_variant(compiler, token_marker(place, role), text, length, variant);
}

static struct choice added_since(const struct compiler *compiler, size_t first) {
    return (struct choice){first, compiler->phrase_query.variants.count - first};
}

static void add_singular_and_plural(struct compiler *compiler, const char *word) {
    string_list forms = compiler->request->places >> PLACE_PROSE & 1
                            ? english_inflections(compiler->request->prose, word)
                            : (string_list){0};
    for (size_t i = 0; i < forms.count; i++)
        add_variant(compiler, token_marker(PLACE_PROSE, ROLE_WORD), forms.items[i], strlen(forms.items[i]),
                    (struct variant){.grade = GRADE_WHOLE});
    string_list_release(&forms);
}

static uint32_t count_underscore_parts(const struct identifier *identifier) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < identifier->length; i++)
        count += identifier->folded[i] != '_' && (!i || identifier->folded[i - 1] == '_');
    return count;
}

static void add_text_word(struct compiler *compiler, const struct identifier *identifier, bool is_prefix,
                          bool is_alone) {
    const char *whole = identifier->folded;
    bool has_underscore = memchr(whole, '_', identifier->length),
         wholes_only = compiler->request->wholes_only;
    /* One letter, or a number, cannot be a camelCase compound. */
    bool may_be_compound = has_underscore ||
                           (identifier->length > 1 && strspn(whole, "0123456789") < identifier->length) ||
                           (is_prefix && identifier->length > 1);
    struct phrase_word word = {.plain_span = count_underscore_parts(identifier)};
    size_t first = compiler->phrase_query.variants.count;
    if (!has_underscore)
        add_in_places(compiler, ROLE_WORD, whole, identifier->length, is_prefix);
    if (!has_underscore && !wholes_only)
        add_in_places(compiler, ROLE_PART, whole, identifier->length, is_prefix);
    if (may_be_compound)
        add_in_places(compiler, ROLE_COMPOUND, whole, identifier->length, is_prefix);
    if (!identifier->compound && !wholes_only && !is_prefix)
        add_singular_and_plural(compiler, whole);
    word.wholes = added_since(compiler, first);

    first = compiler->phrase_query.variants.count;
    if (may_be_compound && !is_alone && !is_prefix)
        add_in_places(compiler, ROLE_COMPOUND_END, whole, identifier->length, false);
    word.ends = added_since(compiler, first);

    word.part_count = identifier->part_count > 1 && !wholes_only ? identifier->part_count : 0;
    word.parts = arena_allocate(compiler->arena, word.part_count * sizeof *word.parts);
    for (size_t i = 0; i < word.part_count; i++) {
        const struct identifier_part *part = &identifier->parts[i];
        first = compiler->phrase_query.variants.count;
        add_in_places(compiler, ROLE_PART, whole + part->folded_start,
                      (size_t)(part->folded_end - part->folded_start),
                      is_prefix && i + 1 == word.part_count && part->folded_end == identifier->length);
        word.parts[i] = added_since(compiler, first);
    }
    vector_push(&compiler->phrase_query.words, word);
}

static void compile_text(struct compiler *compiler) {
    const char *text = compiler->request->text;
    size_t count = identifier_count(text), length = strlen(text);
    struct identifier identifier;
    identifier_rewind(&identifier);
    for (size_t i = 0; identifier_next(&identifier, text, length); i++) {
        identifier.folded[identifier.length] = '\0';
        add_text_word(compiler, &identifier, compiler->request->is_prefix && i + 1 == count, count == 1);
    }
    if (count > 1 && compiler->phrase_query.distance != PHRASE_IN_ORDER) {
        compiler->phrase_query.breaks = (struct choice){compiler->phrase_query.variants.count, 1};
        add_variant(compiler, TOKEN_BREAK[0], &TOKEN_BREAK[1], 1, (struct variant){0});
    }
}

static void compile_whole_names(struct compiler *compiler) {
    struct buffer name = {0};
    token_append_whole_name(&name, compiler->request->text);
    enum definition_role casing = token_casing(compiler->request->text);
    for (enum definition_role role = 0; role < DEFINITION_PART; role++) {
        enum grade grade = role == DEFINITION_DECLARED ? GRADE_DECLARED
                           : role == casing            ? GRADE_WHOLE
                                                       : GRADE_OTHER_CASE;
        add_variant(compiler, token_definition_marker(role), name.data, name.length,
                    (struct variant){.is_prefix = compiler->request->is_prefix, .grade = grade});
    }
    vector_push(&compiler->phrase_query.words, (struct phrase_word){.wholes = added_since(compiler, 0)});
    buffer_release(&name);
}

/* Compiles the query for parts of names. A name's parts stand in a row after its whole, so the phrase cannot
 * cross into the next name. */
static void compile_name_parts(struct compiler *compiler) {
    const char *text = compiler->request->text;
    size_t length = strlen(text);
    struct identifier identifier;
    /* A word with affixes is not matched by its one part: __init__ is no part of init_all. */
    for (identifier_rewind(&identifier); identifier_next(&identifier, text, length);)
        if (identifier.compound && identifier.part_count == 1)
            return;
    for (identifier_rewind(&identifier); identifier_next(&identifier, text, length);) {
        for (uint32_t i = 0; i < identifier.part_count; i++) {
            const struct identifier_part *part = &identifier.parts[i];
            size_t first = compiler->phrase_query.variants.count;
            add_variant(compiler, token_definition_marker(DEFINITION_PART),
                        identifier.folded + part->folded_start,
                        (size_t)(part->folded_end - part->folded_start),
                        (struct variant){.is_prefix = compiler->request->is_prefix && part->end == length});
            vector_push(&compiler->phrase_query.words,
                        (struct phrase_word){.wholes = added_since(compiler, first)});
        }
    }
    compiler->phrase_query.follows_parts =
        compiler->request->places && identifier.position > 1 && identifier_count(text) == 1;
}

static void find_repeats(struct phrase_query *phrase_query) {
    struct table firsts[2] = {0}; /* the first variant with each token: for whole tokens, and for prefixes */
    for (size_t i = 0; i < phrase_query->variants.count; i++) {
        struct variant *variant = &phrase_query->variants.items[i],
                       *first = table_get(&firsts[variant->is_prefix], variant->token, variant->length);
        variant->first_alike = first ? first->first_alike : i;
        if (first)
            first->repeats = true;
        else
            table_put(&firsts[variant->is_prefix], variant->token, variant->length, variant);
    }
    table_release(&firsts[0]);
    table_release(&firsts[1]);
}

static bool are_choices_alike(const struct variant *variants, struct choice a, struct choice b) {
    bool alike = a.count == b.count;
    for (size_t i = 0; alike && i < a.count; i++)
        alike = variants[a.first + i].first_alike == variants[b.first + i].first_alike;
    return alike;
}

static bool are_words_alike(const struct variant *variants, const struct phrase_word *a,
                            const struct phrase_word *b) {
    bool alike = a->part_count == b->part_count && are_choices_alike(variants, a->wholes, b->wholes) &&
                 are_choices_alike(variants, a->ends, b->ends);
    for (size_t i = 0; alike && i < a->part_count; i++)
        alike = are_choices_alike(variants, a->parts[i], b->parts[i]);
    return alike;
}

static void find_repeated_words(struct phrase_query *phrase_query) {
    struct phrase_word *words = phrase_query->words.items;
    for (size_t i = 0; i < phrase_query->words.count; i++)
        while (!are_words_alike(phrase_query->variants.items, &words[words[i].first_alike], &words[i]))
            words[i].first_alike++;
}

void phrase_queries_compile(phrase_query_list *phrases, const struct phrase_request *request,
                            struct arena *arena) {
    const struct {
        void (*compile)(struct compiler *compiler);
        bool wanted;
    } steps[] = {
        {compile_text, request->places},
        {compile_whole_names, request->definitions},
        {compile_name_parts, request->definitions && !request->wholes_only},
    };
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        struct compiler compiler = {
            request, arena, {.distance = i ? PHRASE_IN_ORDER : request->distance, .of_definitions = i > 0}};
        if (steps[i].wanted)
            steps[i].compile(&compiler);
        find_repeats(&compiler.phrase_query);
        find_repeated_words(&compiler.phrase_query);
        if (compiler.phrase_query.words.count)
            vector_push(phrases, compiler.phrase_query);
    }
}

void phrase_queries_release(phrase_query_list *phrases) {
    for (size_t i = 0; i < phrases->count; i++) {
        vector_release(&phrases->items[i].variants);
        vector_release(&phrases->items[i].words);
    }
    vector_release(phrases);
}

bool phrase_query_is_simple(const struct phrase_query *phrase_query) {
    return phrase_query->words.count == 1 &&
           phrase_query->words.items[0].wholes.count == phrase_query->variants.count;
}
