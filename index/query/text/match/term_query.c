#include "index/query/text/match/term_query.h"

#include "index/analyze/prose/english.h"
#include "index/query/text/spelling.h"

enum { ALL_CONTEXTS = (1 << CONTEXT_COUNT) - 1, MOST_SPELLINGS = 200 };

bool leaf_is_filter(const struct leaf *leaf, enum filter filter) {
    return leaf->node->type == NODE_FILTER && leaf->node->filter == filter;
}

bool leaf_wants_definitions_only(const struct leaf *leaf) {
    return leaf->restriction.by_kind || leaf_is_filter(leaf, FILTER_DEF);
}

static bool allows_kind(const struct leaf *leaf, enum kind kind) {
    return !leaf->restriction.by_kind || (leaf->restriction.kinds & KIND_BIT(kind));
}

bool leaf_allows_context(const struct leaf *leaf, enum context context) {
    return !leaf->restriction.by_context || (leaf->restriction.contexts >> context & 1);
}

bool leaf_matches_symbol(const struct leaf *leaf, const struct symbol *symbol, struct hit_finder *finder,
                         enum grade *grade) {
    if (!allows_kind(leaf, symbol->kind) || (symbol->declaration && leaf_is_filter(leaf, FILTER_DEF)))
        return false;
    *grade = leaf->regex ? GRADE_WHOLE : GRADE_PART;
    if (leaf->regex)
        return regex_occurs_in(leaf->regex, symbol->name);
    struct tokens tokens = {0};
    tokens_add_definition(&tokens, symbol);
    bool found = false;
    for (size_t i = 0; i < leaf->probes.count; i++) {
        if (!leaf->probes.items[i].of_definitions)
            continue;
        hits_find_in_tokens(finder, &leaf->probes.items[i], &tokens);
        found |= finder->hits.count > 0;
        *grade = finder->hits.count ? MAXIMUM(*grade, finder->hits.items[0].grade) : *grade;
    }
    tokens_release(&tokens);
    return found;
}

unsigned leaf_tally_merit(const struct leaf *leaf, const struct tally *tally) {
    unsigned merit = 1 + (!tally->approximate * GRADE_COUNT + tally->grade) * 100;
    if (tally->column < COLUMN_FIRST_KIND)
        return merit;
    enum kind kind = (enum kind)(tally->column - COLUMN_FIRST_KIND);
    return merit + (leaf->named & KIND_BIT(kind) ? 1000
                    : kind_is_local(kind)        ? 0
                                                 : (unsigned)(kind_default_boost(kind) * 50));
}

const struct tally *leaf_best_tally(const struct leaf *leaf, size_t number, bool of_definitions) {
    const struct tally *best = NULL;
    FOR_EACH_TALLY (leaf, number) {
        bool wanted = of_definitions ? tally->column >= COLUMN_FIRST_KIND : tally->column == COLUMN_CONTENTS;
        /* Ties go by column, since the order of the tallies depends on how the index is laid out. */
        int order = wanted && best ? ORDER(leaf_tally_merit(leaf, tally), leaf_tally_merit(leaf, best)) : 1;
        if (wanted && (order > 0 || (order == 0 && tally->column < best->column)))
            best = tally;
    }
    return best;
}

static void compile(struct leaf *leaf, const char *text, bool approximate) {
    const struct node *node = leaf->node;
    struct probe_request request = {
        .text = text,
        .is_prefix = node->form == FORM_PREFIX,
        .distance = node->form == FORM_NEAR ? (int64_t)node->distance : PROBE_IN_ORDER,
        .places = leaf->restriction.by_context ? leaf->restriction.contexts : ALL_CONTEXTS | 1 << PLACE_NAME,
        .wholes_only = node->type == NODE_FILTER,
        .definitions = leaf_allows_context(leaf, CONTEXT_CODE),
    };
    request.prose = &leaf->corpus->settings.prose;
    request.places |= (unsigned)leaf_allows_context(leaf, CONTEXT_CODE) << PLACE_PROSE;
    if (leaf_wants_definitions_only(leaf))
        request.places = 0;
    size_t first = leaf->probes.count;
    probes_compile(&leaf->probes, &request, &leaf->arena);
    for (size_t i = first; i < leaf->probes.count; i++)
        leaf->probes.items[i].approximate = approximate;
}

static bool is_stop_word(const struct node *node, const struct prose_settings *settings) {
    struct table words = english_stop_words(settings);
    struct buffer folded = {0};
    token_append_whole_name(&folded, node->text);
    bool found = node->type == NODE_TERM && (node->form == FORM_WORD || node->form == FORM_PHRASE) &&
                 table_get(&words, buffer_text(&folded), folded.length);
    buffer_release(&folded);
    table_release(&words);
    return found;
}

struct leaf *leaf_create(const struct node *node, const struct restriction *restriction,
                         struct corpus *corpus) {
    struct leaf *leaf = memory_allocate(1, sizeof *leaf);
    *leaf = (struct leaf){.node = node,
                          .restriction = *restriction,
                          .repeats = 1,
                          .corpus = corpus,
                          .named = node->names_kind ? kind_family(node->kind) : 0,
                          .regex = node->regex};
    if (leaf_is_filter(leaf, FILTER_REF))
        leaf->restriction = (struct restriction){
            .by_context = true, .contexts = 1 << CONTEXT_CODE, .sections = restriction->sections};
    leaf->has_capitals = token_casing(node->text) != DEFINITION_LOWER;
    leaf->is_stop_word = is_stop_word(node, &corpus->settings.prose);
    leaf->heads = memory_allocate(corpus->count, sizeof *leaf->heads);
    leaf->found = file_set_create(corpus);
    leaf->tried = file_set_create(corpus);
    /* The index has no punctuation, so text with no word in it is scanned for. */
    if (!leaf->regex && !identifier_count(node->text)) {
        struct buffer quoted = {0};
        regex_append_quoted(&quoted, node->text);
        leaf->regex = leaf->own_regex = regex_compile(buffer_text(&quoted), &(size_t){0}, &(struct error){0});
        buffer_release(&quoted);
    }
    if (leaf->regex)
        return leaf;
    compile(leaf, node->text, false);
    string_list spellings = node->form == FORM_FUZZY ? spellings_of(corpus, node->text) : (string_list){0};
    corpus->complete &= spellings.count <= MOST_SPELLINGS;
    for (size_t i = 0; i < MINIMUM(spellings.count, (size_t)MOST_SPELLINGS); i++)
        compile(leaf, spellings.items[i], true);
    string_list_release(&spellings);
    return leaf;
}

void leaf_destroy(struct leaf *leaf) {
    probes_release(&leaf->probes);
    regex_destroy(leaf->own_regex);
    arena_release(&leaf->arena);
    vector_release(&leaf->emphasis.stretches);
    vector_release(&leaf->tallies);
    free(leaf->heads);
    free(leaf->found);
    free(leaf->tried);
    free(leaf);
}

/* A file's name and its definitions lie in no section. */
static bool is_in_sections(const struct leaf *leaf, size_t number, const struct tally *tally) {
    const struct section_rule *rules = leaf->restriction.sections;
    if (tally->column == COLUMN_CONTENTS)
        return section_rules_allow(rules, number, tally->first, leaf->regex);
    return !corpus_file(leaf->corpus, number)->prose && section_rules_allow(rules, number, 0, false);
}

bool leaf_allows_tally(const struct leaf *leaf, size_t number, const struct tally *tally) {
    return (!leaf->restriction.sections || is_in_sections(leaf, number, tally)) &&
           (tally->column < COLUMN_FIRST_KIND ||
            allows_kind(leaf, (enum kind)(tally->column - COLUMN_FIRST_KIND)));
}

void leaf_add_tally(struct leaf *leaf, size_t number, struct tally added) {
    if (!leaf_allows_tally(leaf, number, &added))
        return;
    for (uint32_t link = leaf->heads[number]; link; link = leaf->tallies.items[link - 1].next)
        if (tally_absorb(&leaf->tallies.items[link - 1], &added))
            return;
    file_set_add(leaf->tried, number);
    added.next = leaf->heads[number];
    vector_push(&leaf->tallies, added);
    leaf->heads[number] = (uint32_t)leaf->tallies.count;
}

/* Whether a file's tallies make it a match. */
static bool is_satisfied(const struct leaf *leaf, size_t number) {
    size_t mentions = 0, definitions = 0, declarations = 0;
    FOR_EACH_TALLY (leaf, number) {
        size_t *sum = tally->column < COLUMN_FIRST_KIND ? &mentions
                      : tally->grade == GRADE_DECLARED  ? &declarations
                                                        : &definitions;
        *sum += tally->count;
    }
    if (leaf_is_filter(leaf, FILTER_DEF))
        return definitions;
    /* The name of each definition is a mention too, but not a use. */
    if (leaf_is_filter(leaf, FILTER_REF))
        return mentions > definitions + declarations;
    return mentions ||
           ((definitions || declarations) && (!leaf->restriction.by_context || leaf->restriction.by_kind));
}

void leaf_settle(struct leaf *leaf, size_t number) {
    if (leaf->heads[number] && is_satisfied(leaf, number)) {
        file_set_add(leaf->found, number);
        leaf->frequency++;
    }
}
