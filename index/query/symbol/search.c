#include "index/query/symbol/search.h"

#include "index/query/symbol/highlights.h"
#include "index/query/symbol/scanner.h"

enum { MAX_SCANNERS = 4 };

struct search {
    struct search_plan plan;
    struct segment_scan *scans;
    size_t scan_count;
    struct scanner scanners[MAX_SCANNERS];
    size_t scanner_count;
};

static void plan_tier(struct search_plan *plan, unsigned index, enum tier tier) {
    const struct reading *reading = &plan->query.readings[index];
    const struct pattern *pattern = &reading->pattern;
    int min_prior = match_min_prior(reading, tier, plan->leniency);
    if (min_prior == INT32_MAX || prefilter_for(pattern, tier) == PREFILTER_NOTHING)
        return;
    bool is_punctuation = !pattern->name_key.length && pattern->text_length,
         is_particular = pattern_is_particular(pattern);
    unsigned always = (reading->qualifier_count ? TRAIT_CONTAINED : 0) |
                      (is_punctuation && tier >= TIER_PREFIX ? TRAIT_DECORATED : 0);
    unsigned agreeing = (pattern->name_key.capitals ? TRAIT_CAPITALS : 0) |
                        (pattern->name_key.decorated ? TRAIT_DECORATED : 0);
    /* A typo or a loose match never agrees with a query's capitals or signs. */
    if (!is_particular || !(tier_is_typo(tier) || tier == TIER_LOOSE))
        vector_push(&plan->passes, (struct pass){index, tier, match_max_points(reading, tier, true),
                                                 always | (is_particular ? agreeing : 0), min_prior, 0});
    if (is_particular)
        vector_push(&plan->passes,
                    (struct pass){index, tier, match_max_points(reading, tier, false), always, min_prior, 0});
}

static int compare_passes(const void *a, const void *b) {
    return ORDER(((const struct pass *)b)->max_points, ((const struct pass *)a)->max_points);
}

/* Plans the passes of the tiers from `best` down to `worst`, leaving out those of tier `probed` or better
 * that have more than `max_points`. */
static void plan_passes(struct search_plan *plan, enum tier best, enum tier worst, enum tier probed,
                        int max_points) {
    plan->passes.count = 0;
    plan->is_over = false;
    for (unsigned index = 0; index < plan->query.reading_count; index++)
        for (enum tier tier = worst; tier <= best; tier++)
            plan_tier(plan, index, tier);
    size_t kept = 0;
    for (size_t i = 0; i < plan->passes.count; i++)
        if (plan->passes.items[i].tier < probed || plan->passes.items[i].max_points <= max_points)
            plan->passes.items[kept++] = plan->passes.items[i];
    plan->passes.count = kept;
    vector_sort(&plan->passes, compare_passes);
    int min_prior = INT32_MAX;
    for (size_t i = plan->passes.count; i-- > 0;)
        plan->passes.items[i].min_prior_ahead = min_prior =
            MINIMUM(min_prior, plan->passes.items[i].min_prior);
}

/* Runs the planned passes. Returns the highest `stopped_at` of the scanners. */
static int run_scanners(struct search *search, bool in_parallel) {
    pthread_t threads[MAX_SCANNERS];
    bool has_thread[MAX_SCANNERS] = {0};
    for (size_t i = 1; in_parallel && i < search->scanner_count; i++)
        has_thread[i] = pthread_create(&threads[i], NULL, scanner_run, &search->scanners[i]) == 0;
    int stopped_at = 0;
    for (size_t i = 0; i < search->scanner_count; i++) {
        if (has_thread[i])
            pthread_join(threads[i], NULL);
        else
            scanner_run(&search->scanners[i]);
        stopped_at = MAXIMUM(stopped_at, search->scanners[i].stopped_at);
    }
    return stopped_at;
}

static void select_kinds(struct search *search, kind_set kinds) {
    for (size_t i = 0; i < search->scan_count; i++)
        segment_scan_select(&search->scans[i], &search->plan.query, kinds);
}

/* Loose matches and typos are fallbacks: each step allows more of them, and is taken only if the step before
 * found no match of a tier that is good enough. Returns a tier that the best match reaches, or TIER_NONE if
 * nothing matches. */
static enum tier run_steps(struct search *search, kind_set kinds, bool is_strict) {
    static const struct {
        enum tier typos, enough;
    } steps[] = {{TIER_COUNT, TIER_PREFIX},
                 {TIER_COUNT, TIER_WORD},
                 {TIER_COUNT, TIER_TYPO_NAME + 1},
                 {TIER_TYPO_NAME, TIER_LOOSE + 1},
                 {TIER_TYPO_PREFIX, TIER_TYPO_PREFIX},
                 {TIER_TYPO_WORD, TIER_TYPO_WORD}};
    struct search_plan *plan = &search->plan;
    enum tier best = TIER_COUNT - 1;
    select_kinds(search, kinds);
    for (size_t step = 0; step < COUNT_OF(steps); best = steps[step++].enough - 1) {
        plan->leniency.typos = is_strict ? TIER_COUNT : steps[step].typos;
        plan->leniency.has_prefix_match = !step;
        plan->probed_tier = steps[step].enough;
        plan_passes(plan, best, steps[step].enough, TIER_COUNT, 0);
        /* The passes before the one that met a match have none, so they need not run again. Looking for a
         * prefix is over before a thread could start. */
        int max_points = run_scanners(search, step || plan->query.reading_count > 1);
        if (!max_points)
            continue;
        plan->probed_tier = TIER_NONE;
        plan_passes(plan, best, TIER_NONE + 1, steps[step].enough, max_points);
        run_scanners(search, true);
        return steps[step].enough;
    }
    return TIER_NONE;
}

/* Adds the symbols of `kinds` that match in tier `worst` or better. */
static void run_down_to(struct search *search, kind_set kinds, enum tier worst) {
    struct search_plan *plan = &search->plan;
    select_kinds(search, kinds);
    plan->leniency = (struct leniency){TIER_COUNT, true, plan->leniency.is_large, worst};
    plan->probed_tier = TIER_NONE;
    plan_passes(plan, TIER_COUNT - 1, worst, TIER_COUNT, 0);
    run_scanners(search, false);
}

/* The worse the other symbols match, the more ways to match count for the minor ones. Returns whether
 * anything matches. */
static bool run_query(struct search *search, struct symbol_search_options options) {
    const struct symbol_query *query = &search->plan.query;
    kind_set kinds = options.kinds ? options.kinds : ALL_KINDS,
             fallback = options.kinds ? 0 : symbol_query_fallback_kinds(query);
    /* An empty query without a limit asks for a dump of the workspace's names. */
    if ((!options.limit || options.is_capped) && !query->readings[0].pattern.text_length)
        fallback &= KIND_BIT(KIND_LOCAL);
    enum tier reached = run_steps(search, kinds & ~fallback, options.is_strict);
    if (!fallback || reached >= TIER_WORD)
        return reached;
    if (!reached)
        return run_steps(search, fallback, options.is_strict);
    run_down_to(search, fallback, reached > TIER_TYPO_NAME ? TIER_SAME_LETTERS : TIER_WORD);
    return true;
}

static void list_hits(struct top_hits *top, struct symbol_search_options options, struct symbol_hits *hits) {
    size_t count;
    const struct scored_hit *best = top_hits_finish(top, &count);
    struct arena *arena = &hits->arena;
    for (const struct scored_hit *each = best; each < best + count && !cancel_requested(options.cancel);
         each++) {
        const struct segment *segment = each->searched->view.segment;
        struct symbol_hit hit = {
            .source = each->searched->source,
            .path = arena_copy_text(arena, segment_path(segment, each->slot)),
            .language = arena_copy_text(arena, segment_language(segment, each->slot)),
            .name = arena_copy(arena, each->name, each->name_length),
            .container = arena_copy_text(arena, each->container),
            .span = each->span,
            .kind = (enum kind)each->partition->kind,
            .declaration = each->partition->traits & TRAIT_DECLARATION,
            .score = (double)each->score / POINT,
            .explanation = options.explain ? signals_explain(&each->signals, arena) : NULL,
        };
        if (options.highlights)
            hit.highlights =
                highlights_in_name(&each->match.reading->pattern, hit.name, each->match.tier, arena);
        vector_push(&hits->list, hit);
    }
}

/* Deals the segments out in turn. Neighbours mostly hold the same part of the tree, so that shares the work
 * of any query. */
static void start_scans(struct search *search, const struct searched_segments *segments, size_t limit) {
    size_t cores = search->plan.leniency.is_large ? thread_core_count() : 1;
    search->scanner_count = MINIMUM(cores, (size_t)MAX_SCANNERS);
    for (size_t i = 0; i < search->scanner_count; i++)
        search->scanners[i] = (struct scanner){.plan = &search->plan, .top = top_hits_create(limit)};
    search->scans = memory_allocate(search->scan_count = segments->list.count, sizeof *search->scans);
    for (size_t i = 0, turn = 0; i < search->scan_count; i++) {
        segment_scan_init(&search->scans[i], &segments->list.items[i], &search->plan.query);
        vector_push(&search->scanners[turn].scans, &search->scans[i]);
        turn = turn + 1 < search->scanner_count ? turn + 1 : 0;
    }
}

static void search_destroy(struct search *search) {
    for (size_t i = 0; i < search->scanner_count; i++)
        scanner_release(&search->scanners[i]);
    for (size_t i = 0; i < search->scan_count; i++)
        segment_scan_release(&search->scans[i]);
    symbol_query_release(&search->plan.query);
    vector_release(&search->plan.passes);
    free(search->scans);
    free(search);
}

bool symbol_search(const struct searched_segments *segments, const char *text,
                   struct symbol_search_options options, struct symbol_hits *hits) {
    struct search *search = memory_allocate(1, sizeof *search);
    search->plan.cancel = options.cancel;
    search->plan.threshold = INT32_MIN;
    search->plan.leniency.is_large = segments->symbol_count >= MANY_SYMBOLS;
    symbol_query_parse(&search->plan.query, text);
    start_scans(search, segments, options.limit);
    if (!run_query(search, options) && !options.is_strict && symbol_query_widen(&search->plan.query)) {
        hits->is_widened = true;
        run_query(search, options);
    }
    for (size_t i = 1; !cancel_requested(options.cancel) && i < search->scanner_count; i++)
        top_hits_merge(&search->scanners[0].top, &search->scanners[i].top);
    if (!cancel_requested(options.cancel))
        list_hits(&search->scanners[0].top, options, hits);
    search_destroy(search);
    return !cancel_requested(options.cancel);
}
