#include "index/query/symbol/search.h"

#include "index/query/symbol/highlights.h"
#include "index/query/symbol/segment_scan.h"
#include "index/query/symbol/top_hits.h"

/* The candidate blocks of a pass are read in order of their bounds, to within this many thousandths of a
 * point. */
enum { BUCKET_WIDTH = 32, BUCKET_COUNT = 1024 };

struct candidate {
    const struct scored_partition *partition;
    uint32_t block;
    int bound;     /* of the scores in the block, for the pass's matches */
    int bonus;     /* the part of that which is for nearness and picks */
    uint32_t next; /* one more than the index of another candidate in the same bucket, or 0 */
};

/* One tier of match, by one reading. */
struct pass {
    unsigned reading;
    enum tier tier;
    int max_points;      /* of the match signal, before the discount for length */
    unsigned traits;     /* that a partition needs to hold such a match */
    int min_prior;       /* that a symbol needs for such a match to count */
    int min_prior_ahead; /* the least of that, for this pass and those after it */
};

struct search {
    struct symbol_query query;
    struct leniency leniency;
    const atomic_bool *cancel;
    struct segment_scan *scans;
    size_t scan_count;

    VECTOR(struct pass) passes; /* the most promising first */
    VECTOR(struct candidate) candidates;
    struct top_hits top;
    /* Unless this is TIER_NONE, the search keeps no hit, and ends at the first of this tier or better. */
    enum tier probed_tier;
    bool is_over;
};

static void offer_occurrences(struct search *search, const struct scored_partition *partition,
                              struct entry_reader *reader, const struct entry *entry,
                              const struct entry_match *match) {
    const struct searched_segment *searched = &partition->scan->searched;
    struct prior_subject subject = {.name_hash = hash_bytes(entry->name, entry->length),
                                    .container_hash = prior_container_hash(entry->container),
                                    .kind = entry->kind};
    for (struct occurrence found; segment_next_occurrence(&searched->view, &reader->occurrences, &found);) {
        struct signals signals = partition->signals;
        subject.file = &searched->impacts.files[found.slot];
        subject.file_scope = found.file_scope;
        const char *path = segment_path(searched->view.segment, found.slot);
        struct entry_place place = {
            path, subject.file, prior_is_nested(&subject),
            prior_sum(signals_add_occurrence(&signals, searched->priors, searched->context, &subject, path))};
        if (signals_sum(&signals) + match->max_points < search->top.threshold)
            continue;
        struct reading_match best = match_occurrence(match, search->leniency, entry, &place);
        search->is_over |= search->probed_tier && best.best_tier >= search->probed_tier;
        if (!best.tier || search->probed_tier)
            continue;
        signals.values[SIGNAL_MATCH] = best.points;
        top_hits_offer(&search->top,
                       &(struct scored_hit){.score = signals_sum(&signals),
                                            .slot = found.slot,
                                            .name = entry->name,
                                            .container = entry->container,
                                            .name_length = entry->length,
                                            .searched = searched,
                                            .partition = partition->partition,
                                            .span = found.span,
                                            .is_field = place.is_nested && !kind_is_callable(entry->kind),
                                            .match = best,
                                            .signals = signals});
    }
}

static bool may_keep(const struct search *search, const struct entry *entry, int max_score) {
    /* A variable in a container is a field or not, depending on the language of its file. */
    bool may_be_field = !kind_is_callable(entry->kind) && (kind_is_member(entry->kind) || *entry->container),
         must_be_field = may_be_field && kind_is_member(entry->kind);
    return (may_be_field && top_hits_may_keep(&search->top, max_score, entry->name, entry->length, true)) ||
           (!must_be_field && top_hits_may_keep(&search->top, max_score, entry->name, entry->length, false));
}

/* Offers every name of the block, whichever way it matches, so that no block is read twice. No match in it
 * gets more than the pass's own can: an earlier pass would have read the block, or found it hopeless. */
static void read_block(struct search *search, const struct pass *pass, const struct candidate *candidate) {
    const struct scored_partition *partition = candidate->partition;
    struct segment_scan *scan = partition->scan;
    const struct impacts *impacts = &scan->searched.impacts;
    int others = partition->points + candidate->bonus;
    int max_match =
        pass->max_points - match_length_discount(scan->searched.view.segment->shortest[candidate->block]);

    struct entry_reader reader;
    struct name_key_builder key_builder;
    bitset_add(scan->visited, candidate->block);
    entry_reader_init(&reader, scan->searched.view.segment, partition->partition, candidate->block);
    size_t shared = 0; /* with the last name whose key was made */
    for (unsigned index = 0; !search->is_over && entry_reader_next(&reader); index++) {
        int impact = impact_of_entry(impacts, candidate->block, index),
            rest = others + points_of_prior(impact);
        shared = MINIMUM(shared, reader.shared);
        if (max_match + rest < search->top.threshold || impact < pass->min_prior_ahead)
            continue;
        struct entry entry = {reader.name, reader.container, reader.length,
                              name_key_builder_next(&key_builder, reader.name, reader.length, shared),
                              (enum kind)partition->partition->kind};
        shared = reader.length;
        struct entry_match match;
        if (pass->max_points - match_length_discount(entry.key->length) + rest >= search->top.threshold &&
            match_entry(&search->query, search->leniency, &entry, impact, &match) &&
            may_keep(search, &entry, match.max_points + rest))
            offer_occurrences(search, partition, &reader, &entry, &match);
    }
}

/* Adds the blocks of a partition, among `found`, in which a match of the pass could score high enough. */
static void gather_partition(struct search *search, const struct pass *pass,
                             const struct scored_partition *partition, struct block_set found) {
    const struct reading *reading = &search->query.readings[pass->reading];
    struct segment_scan *scan = partition->scan;
    const struct impacts *impacts = &scan->searched.impacts;
    const uint8_t *shortest = scan->searched.view.segment->shortest;
    int fixed = pass->max_points + partition->points, threshold = search->top.threshold;
    int min_impact = pass->min_prior;
    bool needs_path = reading->scope_word_count && !(partition->partition->traits & TRAIT_CONTAINED);
    unsigned longest_key = prefilter_longest_key(&reading->pattern, pass->tier);
    uint32_t first = partition->partition->first_block, end = partition->partition->end_block,
             end_group = (end - 1) / 64 + 1;
    for (uint32_t group = first / 64;
         (group = (uint32_t)bitset_next(found.groups, group, end_group)) < end_group; group++) {
        if (impact_of_group(impacts, group) < min_impact ||
            fixed + points_of_prior(impact_of_group(impacts, group)) + scan->max_bonus < threshold)
            continue;
        for (uint64_t bits = found.blocks[group] & ~scan->visited[group]; bits; bits &= bits - 1) {
            uint32_t block = group * 64 + (uint32_t)__builtin_ctzll(bits);
            if (block < first || block >= end || shortest[block] > longest_key ||
                impact_of_block(impacts, block) < min_impact)
                continue;
            int bound = fixed - match_length_discount(shortest[block]) +
                        points_of_prior(impact_of_block(impacts, block));
            if (bound + scan->max_bonus < threshold)
                continue;
            /* Most searches need no block's ranges, and fetching them would miss the cache. */
            bool needs_ranges = scan->max_bonus || needs_path || scan->live_ranges != UINT64_MAX;
            uint64_t ranges =
                needs_ranges ? impacts_block_ranges(impacts, block) & scan->live_ranges : UINT64_MAX;
            int scope =
                needs_path ? segment_scan_scope_points(scan, &search->query, pass->reading, ranges) : 0;
            int bonus = segment_scan_bonus(scan, ranges);
            if (ranges && scope != OUT_OF_SCOPE && bound + bonus + scope >= threshold)
                vector_push(&search->candidates,
                            (struct candidate){partition, block, bound + bonus + scope, bonus, 0});
        }
    }
}

static void gather(struct search *search, const struct pass *pass, struct segment_scan *scan) {
    const struct reading *reading = &search->query.readings[pass->reading];
    int needed =
        search->top.threshold == INT32_MIN ? INT32_MIN + 1 : search->top.threshold - pass->max_points;
    if (scan->max_points < needed)
        return;
    struct block_set found = segment_scan_prefilter(scan, &search->query, pass->reading,
                                                    prefilter_for(&reading->pattern, pass->tier), needed);
    for (const struct scored_partition *each = scan->partitions.items;
         each < scan->partitions.items + scan->partitions.count; each++)
        if ((reading->kinds & KIND_BIT(each->partition->kind)) &&
            (each->partition->traits & pass->traits) == pass->traits)
            gather_partition(search, pass, each, found);
}

static void run_pass(struct search *search, const struct pass *pass) {
    search->candidates.count = 0;
    for (size_t i = 0; i < search->scan_count; i++)
        gather(search, pass, &search->scans[i]);
    if (!search->candidates.count)
        return;
    struct candidate *candidates = search->candidates.items;
    int highest = INT32_MIN;
    for (size_t i = 0; i < search->candidates.count; i++)
        highest = MAXIMUM(highest, candidates[i].bound);
    /* Backwards, so that each bucket lists its blocks in the order of their names, which is that of ties. */
    uint32_t buckets[BUCKET_COUNT] = {0};
    for (size_t i = search->candidates.count; i-- > 0;) {
        uint32_t *bucket =
            &buckets[MINIMUM((highest - candidates[i].bound) / BUCKET_WIDTH, BUCKET_COUNT - 1)];
        candidates[i].next = *bucket;
        *bucket = (uint32_t)i + 1;
    }
    for (int bucket = 0; bucket < BUCKET_COUNT && highest - bucket * BUCKET_WIDTH >= search->top.threshold;
         bucket++) {
        for (uint32_t link = buckets[bucket]; link && !search->is_over; link = candidates[link - 1].next) {
            if (candidates[link - 1].bound >= search->top.threshold)
                read_block(search, pass, &candidates[link - 1]);
            search->is_over |= cancel_requested(search->cancel);
        }
    }
}

static void plan_tier(struct search *search, unsigned index, enum tier tier) {
    const struct reading *reading = &search->query.readings[index];
    const struct pattern *pattern = &reading->pattern;
    int min_prior = match_min_prior(reading, tier, search->leniency);
    if (min_prior == INT32_MAX || prefilter_for(pattern, tier) == PREFILTER_NOTHING)
        return;
    bool is_punctuation = !pattern->name_key.length && pattern->text_length,
         is_particular = pattern_is_particular(pattern);
    unsigned always = (reading->qualifier_count ? TRAIT_CONTAINED : 0) |
                      (is_punctuation && tier >= TIER_PREFIX ? TRAIT_DECORATED : 0);
    unsigned agreeing = (pattern->name_key.capitals ? TRAIT_CAPITALS : 0) |
                        (pattern->name_key.decorated ? TRAIT_DECORATED : 0);
    vector_push(&search->passes, (struct pass){index, tier, match_max_points(reading, tier, true),
                                               always | (is_particular ? agreeing : 0), min_prior, 0});
    if (is_particular)
        vector_push(&search->passes,
                    (struct pass){index, tier, match_max_points(reading, tier, false), always, min_prior, 0});
}

static int compare_passes(const void *a, const void *b) {
    return ORDER(((const struct pass *)b)->max_points, ((const struct pass *)a)->max_points);
}

/* Plans the passes of the tiers from `best` down to `worst`, on all blocks afresh. */
static void plan(struct search *search, enum tier best, enum tier worst) {
    search->passes.count = 0;
    search->is_over = false;
    for (size_t i = 0; i < search->scan_count; i++)
        memset(search->scans[i].visited, 0,
               search->scans[i].searched.view.segment->row_words * sizeof(uint64_t));
    for (unsigned index = 0; index < search->query.reading_count; index++)
        for (enum tier tier = worst; tier <= best; tier++)
            plan_tier(search, index, tier);
    vector_sort(&search->passes, compare_passes);
    int min_prior = INT32_MAX;
    for (size_t i = search->passes.count; i-- > 0;)
        search->passes.items[i].min_prior_ahead = min_prior =
            MINIMUM(min_prior, search->passes.items[i].min_prior);
}

/* Looks for any one match of the tiers from `best` down to `worst`. Returns the max_points of the pass that
 * met it, which no match of those tiers exceeds; 0 if there is none. */
static int probe(struct search *search, enum tier best, enum tier worst) {
    plan(search, best, worst);
    search->probed_tier = worst;
    for (size_t i = 0; i < search->passes.count; i++) {
        run_pass(search, &search->passes.items[i]);
        if (search->is_over)
            return search->passes.items[i].max_points;
    }
    return 0;
}

/* Loose matches and typos are fallbacks: each step allows more of them, and is taken only if the step before
 * found no match of a tier that is good enough. Returns whether anything matches. */
static bool run_query(struct search *search, bool is_strict) {
    static const struct {
        enum tier typos, enough;
    } steps[] = {{TIER_COUNT, TIER_PREFIX},
                 {TIER_COUNT, TIER_TYPO_NAME + 1},
                 {TIER_TYPO_NAME, TIER_LOOSE + 1},
                 {TIER_TYPO_PREFIX, TIER_TYPO_PREFIX},
                 {TIER_TYPO_WORD, TIER_TYPO_WORD}};
    enum tier best = TIER_COUNT - 1;
    for (size_t step = 0; step < COUNT_OF(steps); best = steps[step++].enough - 1) {
        search->leniency.typos = is_strict ? TIER_COUNT : steps[step].typos;
        search->leniency.has_prefix_match = !step;
        int max_points = probe(search, best, steps[step].enough);
        if (!max_points)
            continue;
        plan(search, best, TIER_NONE + 1);
        search->probed_tier = TIER_NONE;
        for (const struct pass *pass = search->passes.items;
             pass < search->passes.items + search->passes.count && !search->is_over; pass++)
            if (pass->tier < steps[step].enough || pass->max_points <= max_points)
                run_pass(search, pass);
        return true;
    }
    return false;
}

static void list_hits(struct top_hits *top, struct symbol_search_options options, struct symbol_hits *hits) {
    size_t count;
    const struct scored_hit *best = top_hits_finish(top, &count);
    struct arena *arena = &hits->arena;
    for (const struct scored_hit *each = best; each < best + count; each++) {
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

bool symbol_search(const struct searched_segments *segments, const char *text,
                   struct symbol_search_options options, struct symbol_hits *hits) {
    struct search *search = memory_allocate(1, sizeof *search);
    search->cancel = options.cancel;
    search->top = top_hits_create(options.limit);
    search->leniency.is_large = segments->symbol_count >= MANY_SYMBOLS;
    symbol_query_parse(&search->query, text);
    search->scans = memory_allocate(search->scan_count = segments->list.count, sizeof *search->scans);
    for (size_t i = 0; i < search->scan_count; i++)
        segment_scan_init(&search->scans[i], &segments->list.items[i], &search->query);
    if (!run_query(search, options.is_strict) && !options.is_strict && symbol_query_widen(&search->query)) {
        hits->is_widened = true;
        for (size_t i = 0; i < search->scan_count; i++)
            segment_scan_forget_readings(&search->scans[i]);
        run_query(search, false);
    }
    bool done = !cancel_requested(options.cancel);
    if (done)
        list_hits(&search->top, options, hits);

    top_hits_release(&search->top);
    for (size_t i = 0; i < search->scan_count; i++)
        segment_scan_release(&search->scans[i]);
    symbol_query_release(&search->query);

    vector_release(&search->passes);
    vector_release(&search->candidates);
    free(search->scans);
    free(search);
    return done;
}
