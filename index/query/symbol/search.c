#include "index/query/symbol/search.h"

#include "index/query/symbol/highlights.h"
#include "index/query/symbol/segment_scan.h"
#include "index/query/symbol/top_hits.h"

/* The candidate blocks of a pass are read in order of their bounds, to within this many thousandths of a
 * point. */
enum { BUCKET_WIDTH = 32, BUCKET_COUNT = 1024 };

struct scored_partition {
    struct segment_scan *scan;
    const struct partition *partition;
    struct signals signals;
    int points;     /* the sum of the signals */
    int max_impact; /* in PRIOR_STEPS */
};

struct candidate {
    const struct scored_partition *partition;
    uint32_t block;
    int bound;     /* of the scores in the block, for the pass's matches */
    uint32_t next; /* one more than the index of another candidate in the same bucket, or 0 */
};

/* One tier of match, by one reading. */
struct pass {
    unsigned reading;
    enum tier tier;
    int max_points;  /* of the match signal, before the discount for length */
    unsigned traits; /* that a partition needs to hold such a match */
};

struct search {
    struct symbol_query query;
    struct leniency leniency;
    const atomic_bool *cancel;
    struct segment_scan *scans;
    size_t scan_count;
    VECTOR(struct scored_partition) partitions;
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
        search->is_over |= search->probed_tier && best.tier >= search->probed_tier;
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

/* Offers every name of the block, whichever way it matches, so that no block is read twice. No match in it
 * gets more than the pass's own can: an earlier pass would have read the block, or found it hopeless. */
static void read_block(struct search *search, const struct pass *pass, const struct candidate *candidate) {
    const struct scored_partition *partition = candidate->partition;
    struct segment_scan *scan = partition->scan;
    const struct impacts *impacts = &scan->searched.impacts;
    int others =
        partition->points + segment_scan_bonus(scan, impacts_block_ranges(impacts, candidate->block));
    int max_match =
        pass->max_points - match_length_discount(scan->searched.view.segment->shortest[candidate->block]);
    /* Entries that the pass itself has no use for can be skipped only if no later pass needs them. */
    bool is_last = pass + 1 == search->passes.items + search->passes.count;
    int min_impact = is_last && pass->tier == TIER_LOOSE ? search->leniency.min_loose_prior : INT32_MIN;
    struct entry_reader reader;
    struct name_key_builder key_builder;
    bitset_add(scan->visited, candidate->block);
    entry_reader_init(&reader, scan->searched.view.segment, partition->partition, candidate->block);
    size_t shared = 0; /* with the last name whose key was made */
    for (unsigned index = 0; !search->is_over && entry_reader_next(&reader); index++) {
        int impact = impact_of_entry(impacts, candidate->block, index),
            rest = others + points_of_prior(impact);
        shared = MINIMUM(shared, reader.shared);
        if (max_match + rest < search->top.threshold || impact < min_impact)
            continue;
        struct entry entry = {reader.name, reader.container, reader.length,
                              name_key_builder_next(&key_builder, reader.name, reader.length, shared),
                              (enum kind)partition->partition->kind};
        shared = reader.length;
        struct entry_match match;
        if (pass->max_points - match_length_discount(entry.key->length) + rest >= search->top.threshold &&
            match_entry(&search->query, search->leniency, &entry, impact, &match) &&
            match.max_points + rest >= search->top.threshold)
            offer_occurrences(search, partition, &reader, &entry, &match);
    }
}

/* Adds the blocks of a partition that could hold a match of the pass with a score that is high enough. */
static void gather(struct search *search, const struct pass *pass, const struct scored_partition *partition) {
    const struct reading *reading = &search->query.readings[pass->reading];
    struct segment_scan *scan = partition->scan;
    const struct impacts *impacts = &scan->searched.impacts;
    const uint8_t *shortest = scan->searched.view.segment->shortest;
    int fixed = pass->max_points + partition->points, threshold = search->top.threshold;
    int min_impact = pass->tier == TIER_LOOSE ? search->leniency.min_loose_prior : INT32_MIN;
    if (!(reading->kinds & KIND_BIT(partition->partition->kind)) ||
        (partition->partition->traits & pass->traits) != pass->traits || partition->max_impact < min_impact ||
        fixed + points_of_prior(partition->max_impact) + scan->max_bonus < threshold)
        return;
    const uint64_t *blocks = segment_scan_prefilter(scan, &search->query, pass->reading,
                                                    prefilter_for(&reading->pattern, pass->tier));
    bool needs_path = reading->scope_word_count && !(partition->partition->traits & TRAIT_CONTAINED);
    unsigned longest_key = prefilter_longest_key(&reading->pattern, pass->tier);
    uint32_t first = partition->partition->first_block, end = partition->partition->end_block;
    for (uint32_t group = first / 64; group <= (end - 1) / 64; group++) {
        uint64_t bits = blocks[group] & ~scan->visited[group];
        if (!bits || impact_of_group(impacts, group) < min_impact ||
            fixed + points_of_prior(impact_of_group(impacts, group)) + scan->max_bonus < threshold)
            continue;
        for (; bits; bits &= bits - 1) {
            uint32_t block = group * 64 + (uint32_t)__builtin_ctzll(bits);
            if (block < first || block >= end || shortest[block] > longest_key ||
                impact_of_block(impacts, block) < min_impact)
                continue;
            int bound = fixed - match_length_discount(shortest[block]) +
                        points_of_prior(impact_of_block(impacts, block));
            if (bound + scan->max_bonus < threshold)
                continue;
            uint64_t ranges = impacts_block_ranges(impacts, block);
            bound += segment_scan_bonus(scan, ranges);
            ranges &= scan->live_ranges;
            if (bound >= threshold && ranges &&
                (!needs_path || (ranges & segment_scan_scope_ranges(scan, &search->query, pass->reading))))
                vector_push(&search->candidates, (struct candidate){partition, block, bound, 0});
        }
    }
}

static void run_pass(struct search *search, const struct pass *pass) {
    search->candidates.count = 0;
    for (size_t i = 0; i < search->partitions.count; i++)
        gather(search, pass, &search->partitions.items[i]);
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
    if (!reading_takes_tier(reading, tier) || prefilter_for(pattern, tier) == PREFILTER_NOTHING)
        return;
    bool is_punctuation = !pattern->name_key.length && pattern->text_length,
         is_particular = pattern_is_particular(pattern);
    unsigned always = (reading->qualifier_count ? TRAIT_CONTAINED : 0) |
                      (is_punctuation && tier >= TIER_PREFIX ? TRAIT_DECORATED : 0);
    unsigned agreeing = (pattern->name_key.capitals ? TRAIT_CAPITALS : 0) |
                        (pattern->name_key.decorated ? TRAIT_DECORATED : 0);
    vector_push(&search->passes, (struct pass){index, tier, match_max_points(reading, tier, true),
                                               always | (is_particular ? agreeing : 0)});
    if (is_particular)
        vector_push(&search->passes,
                    (struct pass){index, tier, match_max_points(reading, tier, false), always});
}

static int compare_passes(const void *a, const void *b) {
    return ORDER(((const struct pass *)b)->max_points, ((const struct pass *)a)->max_points);
}

/* Runs the passes of the tiers from `best` down to `worst`, on all blocks afresh. */
static void run_tiers(struct search *search, enum tier best, enum tier worst) {
    search->passes.count = 0;
    search->is_over = false;
    for (size_t i = 0; i < search->scan_count; i++)
        memset(search->scans[i].visited, 0,
               search->scans[i].searched.view.segment->row_words * sizeof(uint64_t));
    for (unsigned index = 0; index < search->query.reading_count; index++)
        for (enum tier tier = worst; tier <= best; tier++)
            if (!tier_is_typo(tier) || tier >= search->leniency.typos)
                plan_tier(search, index, tier);
    vector_sort(&search->passes, compare_passes);
    for (size_t i = 0; i < search->passes.count && !search->is_over; i++)
        run_pass(search, &search->passes.items[i]);
}

/* Typos are a fallback. One in a whole name counts unless there is a better match; one in a prefix, unless
 * there is any but a loose one; one in a later word, only if there is no other. Returns whether anything
 * matches. */
static bool run_query(struct search *search) {
    static const struct {
        enum tier typos, enough;
    } steps[] = {{TIER_COUNT, TIER_TYPO_NAME + 1},
                 {TIER_TYPO_NAME, TIER_LOOSE + 1},
                 {TIER_TYPO_PREFIX, TIER_TYPO_PREFIX},
                 {TIER_TYPO_WORD, TIER_TYPO_WORD}};
    enum tier best = TIER_COUNT - 1;
    for (size_t i = 0; i < COUNT_OF(steps); best = steps[i++].enough - 1) {
        search->leniency.typos = steps[i].typos;
        search->probed_tier = steps[i].enough;
        run_tiers(search, best, steps[i].enough);
        if (search->is_over) {
            search->probed_tier = TIER_NONE;
            run_tiers(search, best, TIER_NONE + 1);
            return true;
        }
    }
    return false;
}

static void score_partitions(struct search *search, struct segment_scan *scan) {
    const struct segment *segment = scan->searched.view.segment;
    bool is_decorated = symbol_query_is_decorated(&search->query);
    for (const struct partition *partition = segment->partitions;
         partition < segment->partitions + segment->partition_count; partition++) {
        if (!(search->query.allowed & KIND_BIT(partition->kind)) || !scan->live_ranges)
            continue;
        struct scored_partition scored = {
            scan, partition,
            signals_of_partition(scan->searched.boosts, partition, search->query.preferred, is_decorated), 0,
            INT32_MIN};
        scored.points = signals_sum(&scored.signals);
        for (uint32_t group = partition->first_block / 64; group <= (partition->end_block - 1) / 64; group++)
            scored.max_impact = MAXIMUM(scored.max_impact, impact_of_group(&scan->searched.impacts, group));
        vector_push(&search->partitions, scored);
    }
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
    search->leniency.min_loose_prior = segments->symbol_count < MANY_SYMBOLS ? INT32_MIN : MIN_LOOSE_PRIOR;
    symbol_query_parse(&search->query, text);
    search->scans = memory_allocate(search->scan_count = segments->list.count, sizeof *search->scans);
    for (size_t i = 0; i < search->scan_count; i++) {
        segment_scan_init(&search->scans[i], &segments->list.items[i], &search->query);
        score_partitions(search, &search->scans[i]);
    }
    if (!run_query(search) && symbol_query_widen(&search->query)) {
        for (size_t i = 0; i < search->scan_count; i++)
            segment_scan_forget_readings(&search->scans[i]);
        run_query(search);
    }
    bool done = !cancel_requested(options.cancel);
    if (done)
        list_hits(&search->top, options, hits);

    top_hits_release(&search->top);
    for (size_t i = 0; i < search->scan_count; i++)
        segment_scan_release(&search->scans[i]);
    symbol_query_release(&search->query);
    vector_release(&search->partitions);
    vector_release(&search->passes);
    vector_release(&search->candidates);
    free(search->scans);
    free(search);
    return done;
}
