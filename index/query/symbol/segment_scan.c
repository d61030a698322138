#include "index/query/symbol/segment_scan.h"

#include "index/analyze/text/path_words.h"

static void apply_filters(struct segment_scan *scan, const struct file_filters *filters) {
    struct segment_view *view = &scan->searched.view;
    uint32_t count = view->segment->file_count;
    view->dead = memory_copy(view->dead, bitset_words(count) * sizeof *view->dead);
    scan->live_ranges = filters->count ? 0 : UINT64_MAX;
    for (uint32_t slot = 0; filters->count && slot < count; slot++) {
        if (file_filters_accept(filters, segment_path(view->segment, slot),
                                segment_language(view->segment, slot)))
            bitset_add(&scan->live_ranges, slot_range(slot, count));
        else
            bitset_add(view->dead, slot);
    }
}

static void forget_readings(struct segment_scan *scan) {
    for (size_t reading = 0; reading < MAX_READINGS; reading++) {
        for (size_t prefilter = 0; prefilter < PREFILTER_COUNT; prefilter++)
            free(scan->prefiltered[reading][prefilter].blocks);
        free(scan->scope_points[reading]);
    }
    memset(scan->prefiltered, 0, sizeof scan->prefiltered);
    memset(scan->scope_points, 0, sizeof scan->scope_points);
}

void segment_scan_select(struct segment_scan *scan, const struct symbol_query *query, kind_set kinds) {
    const struct segment *segment = scan->searched.view.segment;
    forget_readings(scan);
    scan->partitions.count = 0;
    scan->max_points = INT32_MIN;
    for (size_t group = 0; group < segment->row_words; group++)
        scan->group_bounds[group] = INT32_MIN;
    for (const struct partition *partition = segment->partitions;
         partition < segment->partitions + segment->partition_count; partition++) {
        if (!(query->allowed & kinds & KIND_BIT(partition->kind)) || !scan->live_ranges)
            continue;
        struct scored_partition scored = {scan, partition,
                                          signals_of_partition(scan->searched.boosts, partition,
                                                               query->preferred,
                                                               symbol_query_is_decorated(query)),
                                          0};
        scored.points = signals_sum(&scored.signals);
        for (uint32_t group = partition->first_block / 64; group <= (partition->end_block - 1) / 64;
             group++) {
            int bound = scored.points + points_of_prior(impact_of_group(&scan->searched.impacts, group)) +
                        scan->max_bonus;
            scan->group_bounds[group] = MAXIMUM(scan->group_bounds[group], bound);
            scan->max_points = MAXIMUM(scan->max_points, bound);
        }
        vector_push(&scan->partitions, scored);
    }
}

void segment_scan_init(struct segment_scan *scan, const struct searched_segment *searched,
                       const struct symbol_query *query) {
    *scan = (struct segment_scan){.searched = *searched,
                                  .visited = bitset_create(searched->view.segment->block_count),
                                  .min_bonus = INT32_MAX};
    apply_filters(scan, &query->filters);
    user_context_bound(searched->context, searched->view.segment, &searched->impacts, scan->range_bonuses);
    for (unsigned range = 0; range < SLOT_RANGES; range++) {
        scan->min_bonus = MINIMUM(scan->min_bonus, scan->range_bonuses[range]);
        scan->max_bonus = MAXIMUM(scan->max_bonus, scan->range_bonuses[range]);
    }
    for (unsigned range = 0; range < SLOT_RANGES; range++)
        if (scan->range_bonuses[range] > scan->min_bonus)
            bitset_add(&scan->bonus_ranges, range);
    scan->group_bounds = memory_allocate(searched->view.segment->row_words, sizeof *scan->group_bounds);
}

void segment_scan_release(struct segment_scan *scan) {
    forget_readings(scan);
    vector_release(&scan->partitions);
    free(scan->group_bounds);
    free(scan->searched.view.dead);
    free(scan->visited);
}

struct block_set segment_scan_prefilter(struct segment_scan *scan, const struct symbol_query *query,
                                        unsigned index, enum prefilter prefilter, int needed, int min_prior) {
    struct block_set *found = &scan->prefiltered[index][prefilter];
    const struct segment *segment = scan->searched.view.segment;
    if (!found->blocks) {
        uint64_t *groups = bitset_create(segment->row_words);
        for (size_t group = 0; group < segment->row_words; group++)
            groups[group / 64] |=
                (uint64_t)(scan->group_bounds[group] >= needed &&
                           impact_of_group(&scan->searched.impacts, (uint32_t)group) >= min_prior)
                << group % 64;
        *found = prefilter_run(prefilter, &query->readings[index], segment, groups);
        free(groups);
    }
    return *found;
}

static int *bound_scope_points(const struct segment_scan *scan, const struct reading *reading) {
    /* Where so many files of a range have the words, it is cheaper to assume the best than to look at them
     * all. */
    enum { MAX_MATCHES_CHECKED = 8 };
    const struct impacts *impacts = &scan->searched.impacts;
    int *bounds = memory_allocate(SLOT_RANGES, sizeof *bounds), matches[SLOT_RANGES] = {0};
    for (unsigned range = 0; range < SLOT_RANGES; range++)
        bounds[range] = OUT_OF_SCOPE;
    uint64_t needed = 0;
    for (unsigned i = 0; i < reading->scope_word_count; i++)
        needed |= path_words_needed(reading->scope_words[i].text, reading->scope_words[i].length);
    for (uint32_t slot = 0; slot < impacts->file_count; slot++) {
        if ((impacts->files[slot].path_words & needed) != needed)
            continue;
        unsigned range = slot_range(slot, impacts->file_count);
        int points = bounds[range] < 0
                         ? match_path_scope(reading, segment_path(scan->searched.view.segment, slot),
                                            &impacts->files[slot])
                         : 0;
        matches[range] += points != OUT_OF_SCOPE;
        bounds[range] = matches[range] > MAX_MATCHES_CHECKED ? 0 : MAXIMUM(bounds[range], points);
    }
    return bounds;
}

int segment_scan_scope_points(struct segment_scan *scan, const struct symbol_query *query, unsigned index,
                              uint64_t ranges) {
    if (!scan->scope_points[index])
        scan->scope_points[index] = bound_scope_points(scan, &query->readings[index]);
    int points = OUT_OF_SCOPE;
    for (; ranges; ranges &= ranges - 1)
        points = MAXIMUM(points, scan->scope_points[index][__builtin_ctzll(ranges)]);
    return points;
}
