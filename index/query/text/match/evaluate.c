#include "index/query/text/match/evaluate.h"

#include "index/query/text/match/filter.h"

#include <strings.h>

static bool is_term(const struct node *node) {
    return node->type == NODE_TERM ||
           (node->type == NODE_FILTER && (node->filter == FILTER_DEF || node->filter == FILTER_REF));
}

static bool has_terms(const struct node *node) {
    bool found = is_term(node);
    for (const struct node *child = node->children; child && !found; child = child->next)
        found = has_terms(child);
    return found;
}

/* Whether the node is made of `filter` alone, as `-in:string` and `(kind:class or kind:struct)` are. If so,
 * `*set` becomes the kinds or contexts that it allows. */
static bool as_set(const struct node *node, enum filter filter, uint64_t *set) {
    if (node->type == NODE_FILTER && node->filter == filter)
        *set = filter == FILTER_KIND ? kind_family(node->kind) : (uint64_t)1 << node->context;
    if (!node->children)
        return node->type == NODE_FILTER && node->filter == filter;
    *set = node->type == NODE_AND ? UINT64_MAX : 0;
    for (const struct node *child = node->children; child; child = child->next) {
        uint64_t inner;
        if (!as_set(child, filter, &inner))
            return false;
        *set = node->type == NODE_AND ? *set & inner : node->type == NODE_OR ? *set | inner : ~inner;
    }
    return true;
}

bool node_restricts(const struct node *parent, const struct node *child) {
    uint64_t set;
    return parent->type == NODE_AND &&
           (as_set(child, FILTER_KIND, &set) || as_set(child, FILTER_IN, &set) ||
            as_set(child, FILTER_SECTION, &set)) &&
           has_terms(parent);
}

/* Narrows `*allowed` by the kind: or in: filters among the children of `parent`. The values that they name
 * add up, since nothing is of two kinds; negated values are taken away. */
static void narrow(const struct node *parent, enum filter filter, bool *restricted, uint64_t *allowed) {
    uint64_t named = 0, kept = *restricted ? *allowed : UINT64_MAX, set;
    bool any_named = false, any = false;
    for (const struct node *child = parent->children; child; child = child->next) {
        if (!node_restricts(parent, child) || !as_set(child, filter, &set))
            continue;
        any = true;
        any_named |= child->type != NODE_NOT;
        named |= child->type == NODE_NOT ? 0 : set;
        kept &= child->type == NODE_NOT ? set : UINT64_MAX;
    }
    *allowed = any_named ? named & kept : kept;
    *restricted |= any;
}

static struct restriction restriction_within(const struct node *node, struct restriction restriction,
                                             struct arena *arena) {
    for (const struct node *child = node->children; child; child = child->next) {
        if (!as_set(child, FILTER_SECTION, &(uint64_t){0}) || !node_restricts(node, child))
            continue;
        struct section_rule *rule = arena_allocate(arena, sizeof *rule);
        *rule = (struct section_rule){child, restriction.sections};
        restriction.sections = rule;
    }
    uint64_t contexts = restriction.contexts;
    narrow(node, FILTER_KIND, &restriction.by_kind, &restriction.kinds);
    narrow(node, FILTER_IN, &restriction.by_context, &contexts);
    restriction.contexts = contexts & ((1 << CONTEXT_COUNT) - 1);
    return restriction;
}

/* What a node inherits from the nodes above it. */
struct inherited {
    struct restriction restriction;
    double boost;
    bool positive;
};

/* Case does not matter, except where it divides a word into parts, as in getIterator. */
static bool has_same_words(const char *text, const char *other) {
    if (strcasecmp(text, other) != 0)
        return false;
    char *words = tokens_fold_words(text), *other_words = tokens_fold_words(other);
    bool same = string_equal(words, other_words);
    free(words);
    free(other_words);
    return same;
}

static bool is_same_term(const struct term_query *term_query, const struct node *node,
                         const struct inherited *inherited) {
    const struct node *other = term_query->node;
    const struct restriction *a = &term_query->restriction, *b = &inherited->restriction;
    bool same_text = node->form == FORM_REGEX ? string_equal(node->text, other->text)
                                              : has_same_words(node->text, other->text);
    return same_text && node->type == other->type && node->filter == other->filter &&
           node->form == other->form && node->distance == other->distance &&
           node->names_kind == other->names_kind && node->kind == other->kind &&
           term_query->boost == inherited->boost && term_query->positive == inherited->positive &&
           a->by_kind == b->by_kind && a->by_context == b->by_context && a->kinds == b->kinds &&
           a->contexts == b->contexts && a->sections == b->sections;
}

static void add_term_query(struct evaluation *evaluation, struct node *node,
                           const struct inherited *inherited) {
    for (size_t i = 0; i < evaluation->term_queries.count && !node->term_query; i++) {
        if (is_same_term(evaluation->term_queries.items[i], node, inherited)) {
            node->term_query = evaluation->term_queries.items[i];
            node->term_query->repeats++;
        }
    }
    if (node->term_query)
        return;
    node->term_query = term_query_create(node, &inherited->restriction, evaluation->corpus);
    node->term_query->boost = inherited->boost;
    node->term_query->positive = inherited->positive;
    vector_push(&evaluation->term_queries, node->term_query);
    if (!node->term_query->regex)
        term_query_search(node->term_query, evaluation->corpus);
}

static void add_metadata_hits(struct evaluation *evaluation, struct node *node, bool positive) {
    if (node_is_metadata_filter(node)) {
        node->metadata_hits = metadata_hits_find(node, evaluation->corpus);
        node->metadata_hits->positive = positive;
        vector_push(&evaluation->metadata_hits, node->metadata_hits);
    }
    /* A section: filter that only restricts a term is not itself what was looked for, so its hits are not
     * shown. */
    for (struct node *child = node->children; child; child = child->next)
        add_metadata_hits(evaluation, child,
                          positive && node->type != NODE_NOT && !node_restricts(node, child));
}

/* Creates the term queries and scored filters of a subtree, and runs the term queries that need no scan. */
static void prepare(struct evaluation *evaluation, struct node *node, struct inherited inherited) {
    inherited.boost *= node->boost;
    inherited.positive ^= node->type == NODE_NOT;
    inherited.restriction = restriction_within(node, inherited.restriction, &evaluation->arena);
    if (is_term(node))
        add_term_query(evaluation, node, &inherited);
    else if (node->type == NODE_FILTER && inherited.positive && filter_boost(node) >= 0)
        vector_push(&evaluation->filters,
                    (struct scored_filter){node, inherited.boost, file_set_create(evaluation->corpus)});
    for (struct node *child = node->children; child; child = child->next)
        prepare(evaluation, child, inherited);
}

/* The children of an AND are evaluated in this order, so that the costly ones see few files. */
enum cost { COST_LOOK_UP, COST_FILTER, COST_SCAN, COST_COUNT };

static enum cost cost_of(const struct node *node) {
    enum cost cost = node->term_query            ? (node->term_query->regex ? COST_SCAN : COST_LOOK_UP)
                     : node->type == NODE_FILTER ? COST_FILTER
                                                 : COST_LOOK_UP;
    for (const struct node *child = node->children; child; child = child->next) {
        enum cost inner = cost_of(child);
        cost = MAXIMUM(cost, inner);
    }
    return cost;
}

static void apply_filter(struct evaluation *evaluation, const struct node *node, const uint64_t *within,
                         file_set passed) {
    const struct corpus *corpus = evaluation->corpus;
    FOR_EACH_FILE_UNTIL_CANCEL (doc_id, corpus, within) {
        if (node->metadata_hits ? metadata_hits_in_file(node->metadata_hits, doc_id, &(size_t){0}) != NULL
                                : filter_passes(node, corpus_file(corpus, doc_id)))
            bitset_add(passed, doc_id);
    }
    for (size_t i = 0; i < evaluation->filters.count; i++)
        if (evaluation->filters.items[i].node == node)
            memcpy(evaluation->filters.items[i].passed, passed, file_set_words(corpus) * sizeof *passed);
}

/* Returns the files of `within` that satisfy the node. The caller frees the set. */
static file_set satisfy(struct evaluation *evaluation, const struct node *node, const uint64_t *within) {
    size_t words = file_set_words(evaluation->corpus);
    file_set result = file_set_create(evaluation->corpus);
    if (node->term_query) {
        if (node->term_query->regex)
            term_query_scan(node->term_query, evaluation->corpus, within);
        for (size_t i = 0; i < words; i++)
            result[i] = within[i] & node->term_query->found[i];
    } else if (node->type == NODE_FILTER) {
        apply_filter(evaluation, node, within, result);
    } else if (node->type == NODE_AND) {
        memcpy(result, within, words * sizeof *result);
    }
    for (enum cost cost = 0; cost < COST_COUNT; cost++) {
        for (const struct node *child = node->children; child; child = child->next) {
            if (cost_of(child) != cost || node_restricts(node, child))
                continue;
            file_set inner = satisfy(evaluation, child, node->type == NODE_AND ? result : within);
            for (size_t i = 0; i < words; i++)
                result[i] = node->type == NODE_AND  ? inner[i]
                            : node->type == NODE_OR ? result[i] | inner[i]
                                                    : within[i] & ~inner[i];
            free(inner);
        }
    }
    return result;
}

void evaluation_run(struct evaluation *evaluation, struct corpus *corpus, struct node *root,
                    const uint64_t *within) {
    *evaluation = (struct evaluation){.corpus = corpus};
    add_metadata_hits(evaluation, root, true);
    prepare(evaluation, root, (struct inherited){.boost = 1, .positive = true});
    evaluation->matches = satisfy(evaluation, root, within);
    /* Which files a regex is tried on depends on the order of evaluation, so its document frequency is
     * counted among the matches. */
    for (size_t i = 0; i < evaluation->term_queries.count; i++) {
        struct term_query *term_query = evaluation->term_queries.items[i];
        term_query->frequency = term_query->regex ? 0 : term_query->frequency;
        for (size_t word = 0; term_query->regex && word < file_set_words(corpus); word++)
            term_query->frequency +=
                (size_t)__builtin_popcountll(term_query->found[word] & evaluation->matches[word]);
    }
}

void evaluation_release(struct evaluation *evaluation) {
    for (size_t i = 0; i < evaluation->term_queries.count; i++)
        term_query_destroy(evaluation->term_queries.items[i]);
    for (size_t i = 0; i < evaluation->filters.count; i++)
        free(evaluation->filters.items[i].passed);
    for (size_t i = 0; i < evaluation->metadata_hits.count; i++)
        metadata_hits_destroy(evaluation->metadata_hits.items[i]);
    vector_release(&evaluation->metadata_hits);
    arena_release(&evaluation->arena);
    vector_release(&evaluation->term_queries);
    vector_release(&evaluation->filters);
    free(evaluation->matches);
    free(evaluation->windows);
}
