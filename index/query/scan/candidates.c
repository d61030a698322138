#include "index/query/scan/candidates.h"

#include "index/base/os/parallel.h"
#include "index/regex/narrow.h"

enum { SAMPLES = 4 };

/* The result of walking one segment's suffix array. */
struct narrowed {
    const struct regex_segment *segment;
    const struct corpus_part *part;
    size_t rows;
    bool scanned;     /* reading the whole segment is cheaper than finding the rows' blocks */
    uint64_t *blocks; /* a bitset; NULL if the segment is scanned, or has no candidate blocks */
};

struct prefilter {
    struct candidates *candidates;
    const struct corpus *corpus;
    struct route route;
    /* How often a walk ended in a scan all the same, less how often it did not. */
    atomic_int wasted_walks;
};

static void mark_blocks(struct narrowed *narrowed, const row_set *rows) {
    const struct regex_segment *segment = narrowed->segment;
    narrowed->blocks = bitset_create(segment->block_count);
    for (size_t i = 0; i < rows->count; i++)
        for (uint32_t row = rows->items[i].first; row < rows->items[i].end; row++)
            regex_segment_mark(segment, row, narrowed->blocks);
    for (size_t i = 0; i < segment->unsorted_blocks.count; i++)
        bitset_add(narrowed->blocks, segment->unsorted_blocks.items[i]);
}

static void narrow_segment(void *context, unsigned worker, size_t index) {
    enum { MANY_WASTED_WALKS = 8 };
    (void)worker;
    struct prefilter *prefilter = context;
    struct narrowed *narrowed = &prefilter->candidates->narrowed.items[index];
    const struct regex_segment *segment = narrowed->segment;
    if (cancel_requested(prefilter->corpus->cancel))
        return;
    /* While walks keep ending in a scan, each gets a smaller budget. */
    size_t scan = effort_of_scan(&segment->suffixes);
    struct narrowing narrowing = narrow(&prefilter->route, &segment->suffixes,
                                        prefilter->wasted_walks >= MANY_WASTED_WALKS ? scan / 16 : scan / 2);
    narrowed->rows = narrowing.count;
    narrowed->scanned = narrowing.count * EFFORT_PER_ROW > scan;
    if (narrowed->scanned ? prefilter->wasted_walks < 2 * MANY_WASTED_WALKS : prefilter->wasted_walks > 0)
        prefilter->wasted_walks += narrowed->scanned ? 1 : -1;
    if (!narrowed->scanned && (narrowing.count || segment->unsorted_blocks.count))
        mark_blocks(narrowed, &narrowing.rows);
    vector_release(&narrowing.rows);
}

static void add(struct candidates *candidates, const struct corpus *corpus, struct candidate candidate) {
    candidate.source = corpus_source_of(corpus, candidate.doc_id);
    candidate.path = corpus_file(corpus, candidate.doc_id)->path;
    vector_push(&candidates->list, candidate);
}

static void add_narrowed(struct candidates *candidates, const struct corpus *corpus,
                         const struct narrowed *narrowed, const uint64_t *files, struct grep_plan *plan) {
    const struct regex_segment *segment = narrowed->segment;
    plan->scanned_segments += narrowed->scanned;
    plan->suffixes += narrowed->scanned ? 0 : narrowed->rows;
    for (size_t i = 0; (narrowed->scanned || narrowed->blocks) && i < segment->file_count; i++) {
        struct candidate candidate = {
            .segment = segment, .file = &segment->files[i], .blocks = narrowed->blocks};
        size_t blocks = 0;
        for (uint32_t block = candidate.file->first_block; block < candidate.file->end_block; block++)
            blocks += candidate_has_block(&candidate, block);
        candidate.doc_id = blocks ? corpus_part_find(narrowed->part, candidate.file->id) : SIZE_MAX;
        if (candidate.doc_id != SIZE_MAX && bitset_has(files, candidate.doc_id)) {
            add(candidates, corpus, candidate);
            plan->candidate_blocks += blocks;
        }
    }
}

static void add_uncovered(struct candidates *candidates, const struct corpus *corpus, size_t doc_id,
                          const uint64_t *files, struct grep_plan *plan) {
    if (bitset_has(files, doc_id)) {
        add(candidates, corpus, (struct candidate){.doc_id = doc_id});
        plan->uncovered_files++;
    }
}

/* Lists the segments of one source that hold any of `files`, and adds the files that no segment covers as
 * candidates. A segment that was deleted after the snapshot began covers nothing. */
static void add_part(struct candidates *candidates, const struct corpus *corpus,
                     const struct corpus_part *part, const uint64_t *files, struct grep_plan *plan) {
    regex_segment_list segments =
        part->count ? snapshot_regex_segments(&part->view->snapshot) : (regex_segment_list){0};
    vector_push(&candidates->segments, segments);
    size_t end = part->first + part->count, found = 0;
    for (size_t i = 0; part->count && i < part->doc_table->coverage.count; i++) {
        const struct doc_table_coverage *run = &part->doc_table->coverage.items[i];
        size_t run_end = part->first + run->end,
               first = bitset_next(files, part->first + run->first, run_end);
        if (first >= run_end)
            continue;
        if (found >= segments.count || segments.items[found]->id > run->segment)
            found = 0;
        while (found < segments.count && segments.items[found]->id < run->segment)
            found++;
        if (found == segments.count || segments.items[found]->id != run->segment) {
            for (size_t doc_id = first; doc_id < run_end; doc_id++)
                add_uncovered(candidates, corpus, doc_id, files, plan);
            continue;
        }
        bool listed = false;
        for (size_t j = candidates->narrowed.count; j-- > 0 && !listed;)
            listed = candidates->narrowed.items[j].segment == segments.items[found];
        if (!listed)
            vector_push(&candidates->narrowed,
                        (struct narrowed){.segment = segments.items[found], .part = part});
    }
    for (size_t doc_id = end; doc_id < end + part->view->unsaved_buffers.count; doc_id++)
        add_uncovered(candidates, corpus, doc_id, files, plan);
}

static int compare_candidates(const void *left, const void *right) {
    const struct candidate *a = left, *b = right;
    return a->source != b->source ? ORDER(a->source, b->source) : strcmp(a->path, b->path);
}

static struct route choose_route(const struct candidates *candidates, const struct regex *regex) {
    const struct suffixes *samples[SAMPLES];
    size_t count = MINIMUM(candidates->narrowed.count, (size_t)SAMPLES);
    for (size_t i = 0; i < count; i++)
        samples[i] = &candidates->narrowed.items[(2 * i + 1) * candidates->narrowed.count / (2 * count)]
                          .segment->suffixes;
    return route_choose(regex_expression(regex), samples, count);
}

void candidates_find(struct candidates *candidates, const struct corpus *corpus, const struct regex *regex,
                     const uint64_t *files, struct grep_plan *plan) {
    *candidates = (struct candidates){0};
    for (size_t i = 0; i < corpus->parts.count; i++)
        add_part(candidates, corpus, &corpus->parts.items[i], files, plan);
    struct prefilter prefilter = {candidates, corpus, choose_route(candidates, regex), 0};
    parallel_run(&(struct parallel_loop){candidates->narrowed.count, narrow_segment, NULL, &prefilter});
    for (size_t i = 0; i < candidates->narrowed.count; i++) {
        add_narrowed(candidates, corpus, &candidates->narrowed.items[i], files, plan);
        plan->blocks += candidates->narrowed.items[i].segment->block_count;
    }
    vector_sort(&candidates->list, compare_candidates);
    plan->segments += candidates->narrowed.count;
    plan->candidate_files += candidates->list.count;
    plan->start = prefilter.route.starts.count == 1 && prefilter.route.starts.items[0]
                      ? prefilter.route.starts.items[0]->end
                      : 0;
    vector_release(&prefilter.route.starts);
}

void candidates_release(struct candidates *candidates) {
    for (size_t i = 0; i < candidates->narrowed.count; i++)
        free(candidates->narrowed.items[i].blocks);
    for (size_t i = 0; i < candidates->segments.count; i++)
        regex_segment_list_release(&candidates->segments.items[i]);
    vector_release(&candidates->list);
    vector_release(&candidates->narrowed);
    vector_release(&candidates->segments);
}
