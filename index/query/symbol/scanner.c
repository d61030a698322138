#include "index/query/symbol/scanner.h"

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

/* The score that a hit needs. Another scanner's hits only raise the list that both end up in. */
static inline int threshold_of(const struct scanner *scanner) {
    int shared = atomic_load_explicit(&scanner->plan->threshold, memory_order_relaxed);
    return MAXIMUM(shared, scanner->top.threshold);
}

static inline bool is_over(const struct scanner *scanner) {
    return cancel_requested(&scanner->plan->is_over) || cancel_requested(scanner->plan->cancel);
}

static void offer_occurrences(struct scanner *scanner, const struct scored_partition *partition,
                              struct entry_reader *reader, const struct entry *entry,
                              const struct entry_match *match) {
    const struct searched_segment *searched = &partition->scan->searched;
    struct prior_subject subject = {.name_hash = hash_bytes(entry->name, entry->length),
                                    .container_hash = prior_container_hash(entry->container),
                                    .kind = entry->kind};
    for (struct occurrence found; segment_next_occurrence(&searched->view, &reader->occurrences, &found);) {
        subject.file = &searched->impacts.files[found.slot];
        if (match->path_words & ~subject.file->path_words)
            continue;
        struct signals signals = partition->signals;
        subject.file_scope = found.file_scope;
        const char *path = segment_path(searched->view.segment, found.slot);
        struct entry_place place = {
            path, subject.file, prior_is_nested(&subject),
            prior_sum(signals_add_occurrence(&signals, searched->priors, searched->context, &subject, path))};
        if (signals_sum(&signals) + match->max_points < threshold_of(scanner))
            continue;
        struct reading_match best = match_occurrence(match, scanner->plan->leniency, entry, &place);
        if (scanner->plan->probed_tier && best.best_tier >= scanner->plan->probed_tier)
            scanner->plan->is_over = true;
        if (!best.tier || scanner->plan->probed_tier)
            continue;
        signals.values[SIGNAL_MATCH] = best.points;
        top_hits_offer(&scanner->top,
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

static bool may_keep(const struct scanner *scanner, const struct entry *entry, int max_score) {
    /* A variable in a container is a field or not, depending on the language of its file. */
    bool may_be_field = !kind_is_callable(entry->kind) && (kind_is_member(entry->kind) || *entry->container),
         must_be_field = may_be_field && kind_is_member(entry->kind);
    if (max_score < threshold_of(scanner))
        return false;
    return (may_be_field && top_hits_may_keep(&scanner->top, max_score, entry->name, entry->length, true)) ||
           (!must_be_field && top_hits_may_keep(&scanner->top, max_score, entry->name, entry->length, false));
}

/* Offers every name of the block, whichever way it matches, so that no block is read twice. No match in it
 * gets more than the pass's own can: an earlier pass would have read the block, or found it hopeless. */
static void read_block(struct scanner *scanner, const struct pass *pass, const struct candidate *candidate) {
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
    for (unsigned index = 0; !is_over(scanner) && entry_reader_next(&reader); index++) {
        int impact = impact_of_entry(impacts, candidate->block, index),
            rest = others + points_of_prior(impact);
        shared = MINIMUM(shared, reader.shared);
        if (max_match + rest < threshold_of(scanner) || impact < pass->min_prior_ahead)
            continue;
        struct entry entry = {reader.name, reader.container, reader.length,
                              name_key_builder_next(&key_builder, reader.name, reader.length, shared),
                              (enum kind)partition->partition->kind};
        shared = reader.length;
        struct entry_match match;
        if (pass->max_points - match_length_discount(entry.key->length) + rest >= threshold_of(scanner) &&
            match_entry(&scanner->plan->query, scanner->plan->leniency, &entry, impact, &match) &&
            may_keep(scanner, &entry, match.max_points + rest))
            offer_occurrences(scanner, partition, &reader, &entry, &match);
    }
}

/* Adds the blocks of a partition, among `found`, in which a match of the pass could score high enough. */
static void gather_partition(struct scanner *scanner, const struct pass *pass,
                             const struct scored_partition *partition, struct block_set found) {
    const struct reading *reading = &scanner->plan->query.readings[pass->reading];
    struct segment_scan *scan = partition->scan;
    const struct impacts *impacts = &scan->searched.impacts;
    const uint8_t *shortest = scan->searched.view.segment->shortest;
    int fixed = pass->max_points + partition->points, threshold = threshold_of(scanner);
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
            int scope = needs_path
                            ? segment_scan_scope_points(scan, &scanner->plan->query, pass->reading, ranges)
                            : 0;
            int bonus = segment_scan_bonus(scan, ranges);
            if (ranges && scope != OUT_OF_SCOPE && bound + bonus + scope >= threshold)
                vector_push(&scanner->candidates,
                            (struct candidate){partition, block, bound + bonus + scope, bonus, 0});
        }
    }
}

static void gather(struct scanner *scanner, const struct pass *pass, struct segment_scan *scan) {
    const struct reading *reading = &scanner->plan->query.readings[pass->reading];
    int threshold = threshold_of(scanner),
        needed = threshold == INT32_MIN ? INT32_MIN + 1 : threshold - pass->max_points;
    if (scan->max_points < needed || is_over(scanner))
        return;
    struct block_set found =
        segment_scan_prefilter(scan, &scanner->plan->query, pass->reading,
                               prefilter_for(&reading->pattern, pass->tier), needed, pass->min_prior);
    for (const struct scored_partition *each = scan->partitions.items;
         each < scan->partitions.items + scan->partitions.count; each++)
        if ((reading->kinds & KIND_BIT(each->partition->kind)) &&
            (each->partition->traits & pass->traits) == pass->traits)
            gather_partition(scanner, pass, each, found);
}

/* Blocks lie far apart, so each is fetched into the cache while the one before it is read. */
static void prefetch_block(const struct candidate *candidate) {
    const struct searched_segment *searched = &candidate->partition->scan->searched;
    segment_prefetch_block(searched->view.segment, candidate->block);
    if (searched->impacts.block_count)
        __builtin_prefetch(&searched->impacts.entries[(size_t)candidate->block * BLOCK_ENTRIES]);
}

static void run_pass(struct scanner *scanner, const struct pass *pass) {
    scanner->candidates.count = 0;
    for (size_t i = 0; i < scanner->scans.count; i++)
        gather(scanner, pass, scanner->scans.items[i]);
    if (!scanner->candidates.count)
        return;
    struct candidate *candidates = scanner->candidates.items;
    int highest = INT32_MIN;
    for (size_t i = 0; i < scanner->candidates.count; i++)
        highest = MAXIMUM(highest, candidates[i].bound);
    /* Backwards, so that each bucket lists its blocks in the order of their names, which is that of ties. */
    uint32_t buckets[BUCKET_COUNT] = {0};
    for (size_t i = scanner->candidates.count; i-- > 0;) {
        uint32_t *bucket =
            &buckets[MINIMUM((highest - candidates[i].bound) / BUCKET_WIDTH, BUCKET_COUNT - 1)];
        candidates[i].next = *bucket;
        *bucket = (uint32_t)i + 1;
    }
    for (int bucket = 0; bucket < BUCKET_COUNT && highest - bucket * BUCKET_WIDTH >= threshold_of(scanner);
         bucket++) {
        for (uint32_t link = buckets[bucket]; link && !is_over(scanner); link = candidates[link - 1].next) {
            if (candidates[link - 1].next)
                prefetch_block(&candidates[candidates[link - 1].next - 1]);
            if (candidates[link - 1].bound >= threshold_of(scanner))
                read_block(scanner, pass, &candidates[link - 1]);
            /* Of two threads, the lower threshold may win here, which costs time but no hit. */
            if (scanner->top.threshold >
                atomic_load_explicit(&scanner->plan->threshold, memory_order_relaxed))
                atomic_store_explicit(&scanner->plan->threshold, scanner->top.threshold,
                                      memory_order_relaxed);
        }
    }
}

void *scanner_run(void *context) {
    struct scanner *scanner = context;
    const struct search_plan *plan = scanner->plan;
    for (size_t i = 0; i < scanner->scans.count; i++)
        memset(scanner->scans.items[i]->visited, 0,
               scanner->scans.items[i]->searched.view.segment->row_words * sizeof(uint64_t));
    scanner->stopped_at = 0;
    for (size_t i = 0; i < plan->passes.count && !scanner->stopped_at; i++) {
        run_pass(scanner, &plan->passes.items[i]);
        scanner->stopped_at = is_over(scanner) ? plan->passes.items[i].max_points : 0;
    }
    return NULL;
}

void scanner_release(struct scanner *scanner) {
    top_hits_release(&scanner->top);
    vector_release(&scanner->scans);
    vector_release(&scanner->candidates);
}
