#include "index/query/text/match/term_query.h"

#include "index/analyze/prose/english.h"
#include "index/query/text/match/spelling.h"

#include <assert.h>

enum { ALL_CONTEXTS = (1 << CONTEXT_COUNT) - 1, MAX_SPELLINGS = 200 };

bool term_query_is_filter(const struct term_query *term_query, enum filter filter) {
    return term_query->node->type == NODE_FILTER && term_query->node->filter == filter;
}

bool term_query_wants_definitions_only(const struct term_query *term_query) {
    return term_query->restriction.by_kind || term_query_is_filter(term_query, FILTER_DEF);
}

static bool allows_kind(const struct term_query *term_query, enum kind kind) {
    return !term_query->restriction.by_kind || (term_query->restriction.kinds & KIND_BIT(kind));
}

bool term_query_allows_context(const struct term_query *term_query, enum context context) {
    return !term_query->restriction.by_context || (term_query->restriction.contexts >> context & 1);
}

bool term_query_matches_symbol(const struct term_query *term_query, const struct symbol *symbol,
                               struct hit_finder *finder, enum grade *grade) {
    if (!allows_kind(term_query, symbol->kind) ||
        (symbol->declaration && term_query_is_filter(term_query, FILTER_DEF)))
        return false;
    *grade = term_query->regex ? GRADE_WHOLE : GRADE_PART;
    if (term_query->regex)
        return regex_occurs_in(term_query->regex, symbol->name);
    struct tokens tokens = {0};
    tokens_add_definition(&tokens, symbol);
    bool found = false;
    for (size_t i = 0; i < term_query->phrases.count; i++) {
        if (!term_query->phrases.items[i].of_definitions)
            continue;
        hits_find_in_tokens(finder, &term_query->phrases.items[i], &tokens);
        found |= finder->hits.count > 0;
        *grade = finder->hits.count ? MAXIMUM(*grade, finder->hits.items[0].grade) : *grade;
    }
    tokens_release(&tokens);
    return found;
}

unsigned term_query_hit_priority(const struct term_query *term_query, const struct term_freq *term_freq) {
    unsigned priority = 1 + (!term_freq->approximate * GRADE_COUNT + term_freq->grade) * 100;
    if (term_freq->column < COLUMN_FIRST_KIND)
        return priority;
    enum kind kind = (enum kind)(term_freq->column - COLUMN_FIRST_KIND);
    return priority + (term_query->named & KIND_BIT(kind) ? 1000
                       : kind_is_local(kind)              ? 0
                                                          : (unsigned)(kind_default_boost(kind) * 50));
}

const struct term_freq *term_query_best_hits(const struct term_query *term_query, size_t doc_id,
                                             bool of_definitions) {
    const struct term_freq *best = NULL;
    FOR_EACH_TERM_FREQ (term_query, doc_id) {
        bool wanted =
            of_definitions ? term_freq->column >= COLUMN_FIRST_KIND : term_freq->column == COLUMN_CONTENTS;
        /* Ties go by column, since the order of the term frequencies depends on how the index is laid out. */
        int order = wanted && best ? ORDER(term_query_hit_priority(term_query, term_freq),
                                           term_query_hit_priority(term_query, best))
                                   : 1;
        if (wanted && (order > 0 || (order == 0 && term_freq->column < best->column)))
            best = term_freq;
    }
    return best;
}

static void compile(struct term_query *term_query, const char *text, bool approximate) {
    const struct node *node = term_query->node;
    struct phrase_request request = {
        .text = text,
        .is_prefix = node->form == FORM_PREFIX,
        .distance = node->form == FORM_NEAR ? (int64_t)node->distance : PHRASE_IN_ORDER,
        .places = term_query->restriction.by_context ? term_query->restriction.contexts
                                                     : ALL_CONTEXTS | 1 << PLACE_NAME,
        .wholes_only = node->type == NODE_FILTER,
        .definitions = term_query_allows_context(term_query, CONTEXT_CODE),
    };
    request.prose = &term_query->corpus->settings.prose;
    request.places |= (unsigned)term_query_allows_context(term_query, CONTEXT_CODE) << PLACE_PROSE;
    if (term_query_wants_definitions_only(term_query))
        request.places = 0;
    size_t first = term_query->phrases.count;
    phrase_queries_compile(&term_query->phrases, &request, &term_query->arena);
    for (size_t i = first; i < term_query->phrases.count; i++)
        term_query->phrases.items[i].approximate = approximate;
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

struct term_query *term_query_create(const struct node *node, const struct restriction *restriction,
                                     struct corpus *corpus) {
    struct term_query *term_query = memory_allocate(1, sizeof *term_query);
    *term_query = (struct term_query){.node = node,
                                      .restriction = *restriction,
                                      .repeats = 1,
                                      .corpus = corpus,
                                      .named = node->names_kind ? kind_family(node->kind) : 0,
                                      .regex = node->regex};
    if (term_query_is_filter(term_query, FILTER_REF))
        term_query->restriction = (struct restriction){
            .by_context = true, .contexts = 1 << CONTEXT_CODE, .sections = restriction->sections};
    term_query->has_capitals = token_casing(node->text) != DEFINITION_LOWER;
    term_query->is_stop_word = is_stop_word(node, &corpus->settings.prose);
    term_query->heads = memory_allocate(corpus->count, sizeof *term_query->heads);
    term_query->found = file_set_create(corpus);
    term_query->tried = file_set_create(corpus);
    /* The index has no punctuation, so text with no word in it is scanned for. */
    if (!term_query->regex && !identifier_count(node->text)) {
        struct buffer quoted = {0};
        regex_append_quoted(&quoted, node->text);
        term_query->regex = term_query->own_regex =
            regex_compile(buffer_text(&quoted), &(size_t){0}, &(struct error){0});
        buffer_release(&quoted);
    }
    if (term_query->regex)
        return term_query;
    compile(term_query, node->text, false);
    string_list spellings = node->form == FORM_FUZZY ? spellings_of(corpus, node->text) : (string_list){0};
    corpus->complete &= spellings.count <= MAX_SPELLINGS;
    for (size_t i = 0; i < MINIMUM(spellings.count, (size_t)MAX_SPELLINGS); i++)
        compile(term_query, spellings.items[i], true);
    string_list_release(&spellings);
    return term_query;
}

void term_query_destroy(struct term_query *term_query) {
    phrase_queries_release(&term_query->phrases);
    regex_destroy(term_query->own_regex);
    arena_release(&term_query->arena);
    markup_boosts_release(&term_query->markup_boosts);
    vector_release(&term_query->term_freqs);
    free(term_query->heads);
    free(term_query->found);
    free(term_query->tried);
    free(term_query);
}

/* Whether hits satisfy the term's section rules. A file's name and its definitions lie in no section. */
static bool is_in_sections(const struct term_query *term_query, size_t doc_id,
                           const struct term_freq *term_freq) {
    const struct section_rule *rules = term_query->restriction.sections;
    if (term_freq->column == COLUMN_CONTENTS)
        return section_rules_allow(rules, doc_id, term_freq->first, term_query->regex);
    return !corpus_file(term_query->corpus, doc_id)->prose && section_rules_allow(rules, doc_id, 0, false);
}

bool term_query_allows_hits(const struct term_query *term_query, size_t doc_id,
                            const struct term_freq *term_freq) {
    return (!term_query->restriction.sections || is_in_sections(term_query, doc_id, term_freq)) &&
           (term_freq->column < COLUMN_FIRST_KIND ||
            allows_kind(term_query, (enum kind)(term_freq->column - COLUMN_FIRST_KIND)));
}

void term_query_add_hits(struct term_query *term_query, size_t doc_id, struct term_freq added) {
    assert(doc_id < term_query->corpus->count);
    if (!term_query_allows_hits(term_query, doc_id, &added))
        return;
    for (uint32_t link = term_query->heads[doc_id]; link; link = term_query->term_freqs.items[link - 1].next)
        if (term_freq_merge(&term_query->term_freqs.items[link - 1], &added))
            return;
    bitset_add(term_query->tried, doc_id);
    added.next = term_query->heads[doc_id];
    vector_push(&term_query->term_freqs, added);
    term_query->heads[doc_id] = (uint32_t)term_query->term_freqs.count;
}

/* Whether a file's term frequencies make it a match. */
static bool is_satisfied(const struct term_query *term_query, size_t doc_id) {
    size_t mentions = 0, definitions = 0, declarations = 0;
    FOR_EACH_TERM_FREQ (term_query, doc_id) {
        size_t *sum = term_freq->column < COLUMN_FIRST_KIND ? &mentions
                      : term_freq->grade == GRADE_DECLARED  ? &declarations
                                                            : &definitions;
        *sum += term_freq->count;
    }
    if (term_query_is_filter(term_query, FILTER_DEF))
        return definitions;
    /* The name of each definition is a mention too, but not a use. */
    if (term_query_is_filter(term_query, FILTER_REF))
        return mentions > definitions + declarations;
    return mentions || ((definitions || declarations) &&
                        (!term_query->restriction.by_context || term_query->restriction.by_kind));
}

void term_query_decide_match(struct term_query *term_query, size_t doc_id) {
    assert(!bitset_has(term_query->found, doc_id));
    if (term_query->heads[doc_id] && is_satisfied(term_query, doc_id)) {
        bitset_add(term_query->found, doc_id);
        term_query->frequency++;
    }
}
