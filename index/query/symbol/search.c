#include "index/query/symbol/search.h"

#include "index/query/symbol/top_names.h"
#include "index/query/symbol/prefilter.h"

struct scanned_segment {
    const struct searched_segment *searched;
    uint64_t *visited;
    uint64_t *sieved[2][SIEVE_COUNT]; /* for each reading; made when first needed */
};

struct ranked_shelf {
    struct scanned_segment *segment;
    const struct shelf *shelf;
    uint64_t rank;
};

struct candidate {
    const struct ranked_shelf *shelf;
    uint32_t block;
    uint32_t next; /* one more than the index of another with the same shortest key, or 0 */
};

struct search {
    struct symbol_query query;
    const atomic_bool *cancel;
    VECTOR(struct scanned_segment) segments;
    VECTOR(struct ranked_shelf) shelves; /* best first */
    VECTOR(struct candidate) candidates;
    struct best best;
};

/* One quality of match, by one reading. */
struct pass {
    unsigned reading, quality, longest_key;
    enum sieve sieve;
    unsigned traits; /* that a shelf needs to hold such a match */
};

/* Offers every name of the block, whichever way it matches, so that no block is read twice. Better
 * matches than the pass looks for are not to be had: earlier passes have read their blocks. */
static void read_block(struct search *search, const struct pass *pass, const struct ranked_shelf *shelf,
                       uint32_t block) {
    const struct searched_segment *searched = shelf->segment->searched;
    struct entry_reader reader;
    struct shaper shaper;
    shelf->segment->visited[block / 64] |= (uint64_t)1 << block % 64;
    entry_reader_init(&reader, searched->view.segment, shelf->shelf, block);
    while (entry_reader_next(&reader)) {
        const struct shape *shape = shaper_next(&shaper, reader.name, reader.length, reader.shared);
        uint64_t threshold = best_threshold(&search->best);
        if (symbol_rank(shelf->rank, pass->quality, shape->length) < threshold)
            continue;
        unsigned quality =
            symbol_query_match(&search->query, reader.name, reader.length, shape, reader.container);
        uint64_t rank = symbol_rank(shelf->rank, quality, shape->length);
        struct cursor occurrences = reader.occurrences;
        struct occurrence found;
        if (quality && rank >= threshold && segment_next_occurrence(&searched->view, &occurrences, &found))
            best_offer(&search->best, rank, reader.name, reader.length,
                       &(struct finding){&searched->view, shelf->shelf, searched->source, reader.container,
                                         reader.occurrences});
    }
}

static void gather(struct search *search, const struct pass *pass, const struct ranked_shelf *shelf,
                   uint32_t by_length[]) {
    struct scanned_segment *scanned = shelf->segment;
    const struct segment *segment = scanned->searched->view.segment;
    uint64_t **sieved = &scanned->sieved[pass->reading][pass->sieve];
    if (!*sieved)
        *sieved = sieve_run(pass->sieve, &search->query.readings[pass->reading], segment);
    uint32_t first = shelf->shelf->first_block, end = shelf->shelf->end_block;
    for (uint32_t word = first / 64; word <= (end - 1) / 64; word++) {
        for (uint64_t bits = (*sieved)[word] & ~scanned->visited[word]; bits; bits &= bits - 1) {
            uint32_t block = word * 64 + (uint32_t)__builtin_ctzll(bits);
            if (block < first || block >= end || segment->shortest[block] > pass->longest_key)
                continue;
            vector_push(&search->candidates,
                        (struct candidate){shelf, block, by_length[segment->shortest[block]]});
            by_length[segment->shortest[block]] = (uint32_t)search->candidates.count;
        }
    }
}

static bool can_win(const struct search *search, const struct pass *pass, uint64_t shelf_rank,
                    unsigned key_length) {
    return symbol_rank(shelf_rank, pass->quality, key_length) >= best_threshold(&search->best) &&
           !cancel_requested(search->cancel);
}

static void run_pass(struct search *search, const struct pass *pass) {
    const struct ranked_shelf *shelves = search->shelves.items;
    for (size_t next = 0; next < search->shelves.count && can_win(search, pass, shelves[next].rank, 0);) {
        uint64_t rank = shelves[next].rank;
        uint32_t by_length[UINT8_MAX + 1] = {0};
        search->candidates.count = 0;
        for (; next < search->shelves.count && shelves[next].rank == rank; next++)
            if ((shelves[next].shelf->traits & pass->traits) == pass->traits)
                gather(search, pass, &shelves[next], by_length);
        for (unsigned length = 0; search->candidates.count && length <= UINT8_MAX; length++) {
            for (uint32_t link = by_length[length]; link && can_win(search, pass, rank, length);) {
                const struct candidate *candidate = &search->candidates.items[link - 1];
                read_block(search, pass, candidate->shelf, candidate->block);
                link = candidate->next;
            }
        }
    }
}

static void run_reading(struct search *search, enum tier tier, unsigned index) {
    const struct reading *reading = &search->query.readings[index];
    const struct pattern *pattern = &reading->pattern;
    struct pass pass = {
        .reading = index, .sieve = sieve_for(pattern, tier), .longest_key = sieve_longest_key(pattern, tier)};
    bool punctuation = !pattern->shape.length && pattern->text_length;
    unsigned always = (reading->qualifier_count ? TRAIT_CONTAINED : 0) |
                      (punctuation && tier >= TIER_PREFIX ? TRAIT_DECORATED : 0);
    bool particular = pattern_is_particular(pattern);
    unsigned agreeing = particular ? (pattern->shape.capitals ? TRAIT_CAPITALS : 0) |
                                         (pattern->shape.decorated ? TRAIT_DECORATED : 0)
                                   : 0;
    /* A pass is bounded by the best that it could find, so one for the exact container covers the partial. */
    for (int agrees = 1; pass.sieve != SIEVE_NOTHING && agrees >= !particular; agrees--) {
        pass.quality =
            symbol_quality(tier, reading->qualifier_count ? QUALIFIED_EXACTLY : QUALIFIED_NOT, agrees);
        pass.traits = always | (agrees ? agreeing : 0);
        run_pass(search, &pass);
    }
}

static void run_tiers(struct search *search, enum tier best, enum tier worst) {
    for (enum tier tier = best; tier >= worst; tier--)
        for (unsigned index = search->query.reading_count; index-- > 0;)
            run_reading(search, tier, index);
}

static void forget_visits(struct search *search) {
    best_release(&search->best);
    for (size_t i = 0; i < search->segments.count; i++) {
        struct scanned_segment *segment = &search->segments.items[i];
        memset(segment->visited, 0, segment->searched->view.segment->row_words * sizeof(uint64_t));
    }
}

static void forget_sieves(struct search *search) {
    for (size_t i = 0; i < search->segments.count; i++) {
        for (size_t reading = 0; reading < 2; reading++) {
            for (size_t sieve = 0; sieve < SIEVE_COUNT; sieve++) {
                free(search->segments.items[i].sieved[reading][sieve]);
                search->segments.items[i].sieved[reading][sieve] = NULL;
            }
        }
    }
}

/* Typos are a fallback. One in a whole name counts unless there is a better match; one in a part of a name
 * counts only if there is no other. The blocks read before each step may hold some, so it starts afresh. */
static void run_query(struct search *search) {
    search->query.typos = TIER_COUNT;
    run_tiers(search, TIER_IDENTICAL, TIER_TYPO_NAME + 1);
    if (best_tier(&search->best) < TIER_TYPO_NAME) {
        search->query.typos = TIER_TYPO_NAME;
        forget_visits(search);
        run_tiers(search, TIER_TYPO_NAME, TIER_TYPO_NAME);
    }
    run_tiers(search, TIER_TYPO_NAME - 1, TIER_TYPO_PREFIX + 1);
    for (enum tier tier = TIER_TYPO_PREFIX; tier >= TIER_TYPO_WORD && !search->best.heap.count; tier--) {
        search->query.typos = tier;
        forget_visits(search);
        run_tiers(search, tier, tier);
    }
    forget_sieves(search);
}

static int compare_shelves(const void *a, const void *b) {
    return ORDER(((const struct ranked_shelf *)b)->rank, ((const struct ranked_shelf *)a)->rank);
}

static void rank_shelves(struct search *search) {
    for (size_t i = 0; i < search->segments.count; i++) {
        struct scanned_segment *scanned = &search->segments.items[i];
        const struct segment *segment = scanned->searched->view.segment;
        for (const struct shelf *shelf = segment->shelves; shelf < segment->shelves + segment->shelf_count;
             shelf++)
            if (search->query.allowed & KIND_BIT(shelf->kind))
                vector_push(
                    &search->shelves,
                    (struct ranked_shelf){
                        scanned, shelf, symbol_shelf_rank(&search->query, scanned->searched->boosts, shelf)});
    }
    vector_sort(&search->shelves, compare_shelves);
}

bool symbol_search(const struct searched_segment *segments, size_t count, const char *text, size_t limit,
                   const atomic_bool *cancel, struct symbol_hits *hits) {
    struct search *search = memory_allocate(1, sizeof *search);
    search->cancel = cancel;
    search->best.limit = limit;
    symbol_query_parse(&search->query, text);
    for (size_t i = 0; i < count; i++)
        vector_push(&search->segments,
                    (struct scanned_segment){
                        .searched = &segments[i],
                        .visited = memory_allocate(segments[i].view.segment->row_words, sizeof(uint64_t))});
    rank_shelves(search);

    run_query(search);
    if (!search->best.heap.count && symbol_query_unqualify(&search->query)) {
        forget_visits(search);
        run_query(search);
    }
    bool done = !cancel_requested(cancel);
    if (done)
        best_list(&search->best, hits);

    best_release(&search->best);
    for (size_t i = 0; i < count; i++)
        free(search->segments.items[i].visited);
    vector_release(&search->segments);
    vector_release(&search->shelves);
    vector_release(&search->candidates);
    free(search);
    return done;
}
