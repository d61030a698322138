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
}

void segment_scan_forget_readings(struct segment_scan *scan) {
    for (size_t reading = 0; reading < MAX_READINGS; reading++)
        for (size_t prefilter = 0; prefilter < PREFILTER_COUNT; prefilter++)
            free(scan->prefiltered[reading][prefilter]);
    memset(scan->prefiltered, 0, sizeof scan->prefiltered);
    memset(scan->has_scope_ranges, 0, sizeof scan->has_scope_ranges);
}

void segment_scan_release(struct segment_scan *scan) {
    segment_scan_forget_readings(scan);
    free(scan->searched.view.dead);
    free(scan->visited);
}

const uint64_t *segment_scan_prefilter(struct segment_scan *scan, const struct symbol_query *query,
                                       unsigned index, enum prefilter prefilter) {
    uint64_t **blocks = &scan->prefiltered[index][prefilter];
    if (!*blocks)
        *blocks = prefilter_run(prefilter, &query->readings[index], scan->searched.view.segment);
    return *blocks;
}

static bool path_has_scope(const struct reading *reading, const char *path) {
    for (unsigned i = 0; i < reading->scope_word_count; i++)
        if (!path_word_fit(path, reading->scope_words[i].text, reading->scope_words[i].length))
            return false;
    return true;
}

uint64_t segment_scan_scope_ranges(struct segment_scan *scan, const struct symbol_query *query,
                                   unsigned index) {
    if (scan->has_scope_ranges[index])
        return scan->scope_ranges[index];
    const struct reading *reading = &query->readings[index];
    const struct impacts *impacts = &scan->searched.impacts;
    uint64_t needed = 0, ranges = 0;
    for (unsigned i = 0; i < reading->scope_word_count; i++)
        needed |= path_words_needed(reading->scope_words[i].text, reading->scope_words[i].length);
    for (uint32_t slot = 0; slot < impacts->file_count; slot++)
        if ((impacts->files[slot].path_words & needed) == needed &&
            !bitset_has(&ranges, slot_range(slot, impacts->file_count)) &&
            path_has_scope(reading, segment_path(scan->searched.view.segment, slot)))
            bitset_add(&ranges, slot_range(slot, impacts->file_count));
    scan->has_scope_ranges[index] = true;
    return scan->scope_ranges[index] = ranges;
}
