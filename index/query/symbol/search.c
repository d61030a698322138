#include "index/query/symbol/search.h"

#include "index/query/symbol/prefilter.h"
#include "index/query/symbol/top_names.h"

struct scanned_segment {
    const struct searched_segment *searched;
    uint64_t *visited;
    uint64_t *sieved[2][PREFILTER_COUNT]; /* for each reading; made when first needed */
};

struct ranked_partition {
    struct scanned_segment *segment;
    const struct partition *partition;
    uint64_t rank;
};

struct candidate {
    const struct ranked_partition *partition;
    uint32_t block;
    uint32_t next; /* one more than the index of another with the same shortest key, or 0 */
};

struct search {
    struct symbol_query query;
    const atomic_bool *cancel;
    VECTOR(struct scanned_segment) segments;
    VECTOR(struct ranked_partition) partitions; /* best first */
    VECTOR(struct candidate) candidates;
    struct top_names top_names;
};

/* One quality of match, by one reading. */
struct pass {
    unsigned reading, quality, longest_key;
    enum prefilter prefilter;
    unsigned traits; /* that a shelf needs to hold such a match */
};

/* Offers every name of the block, whichever way it matches, so that no block is read twice. Better
 * matches than the pass looks for are not to be had: earlier passes have read their blocks. */
static void read_block(struct search *search, const struct pass *pass,
                       const struct ranked_partition *partition, uint32_t block) {
    const struct searched_segment *searched = partition->segment->searched;
    struct entry_reader reader;
    struct name_key_builder name_key_builder;
    partition->segment->visited[block / 64] |= (uint64_t)1 << block % 64;
    entry_reader_init(&reader, searched->view.segment, partition->partition, block);
    while (entry_reader_next(&reader)) {
        const struct name_key *name_key =
            name_key_builder_next(&name_key_builder, reader.name, reader.length, reader.shared);
        uint64_t threshold = top_names_threshold(&search->top_names);
        if (symbol_rank(partition->rank, pass->quality, name_key->length) < threshold)
            continue;
        unsigned quality =
            symbol_query_match(&search->query, reader.name, reader.length, name_key, reader.container);
        uint64_t rank = symbol_rank(partition->rank, quality, name_key->length);
        struct cursor occurrences = reader.occurrences;
        struct occurrence found;
        if (quality && rank >= threshold && segment_next_occurrence(&searched->view, &occurrences, &found))
            top_names_offer(&search->top_names, rank, reader.name, reader.length,
                            &(struct finding){&searched->view, partition->partition, searched->source,
                                              reader.container, reader.occurrences});
    }
}

static void gather(struct search *search, const struct pass *pass, const struct ranked_partition *partition,
                   uint32_t by_length[]) {
    struct scanned_segment *scanned = partition->segment;
    const struct segment *segment = scanned->searched->view.segment;
    uint64_t **sieved = &scanned->sieved[pass->reading][pass->prefilter];
    if (!*sieved)
        *sieved = prefilter_run(pass->prefilter, &search->query.readings[pass->reading], segment);
    uint32_t first = partition->partition->first_block, end = partition->partition->end_block;
    for (uint32_t word = first / 64; word <= (end - 1) / 64; word++) {
        for (uint64_t bits = (*sieved)[word] & ~scanned->visited[word]; bits; bits &= bits - 1) {
            uint32_t block = word * 64 + (uint32_t)__builtin_ctzll(bits);
            if (block < first || block >= end || segment->shortest[block] > pass->longest_key)
                continue;
            vector_push(&search->candidates,
                        (struct candidate){partition, block, by_length[segment->shortest[block]]});
            by_length[segment->shortest[block]] = (uint32_t)search->candidates.count;
        }
    }
}

static bool can_win(const struct search *search, const struct pass *pass, uint64_t partition_rank,
                    unsigned key_length) {
    return symbol_rank(partition_rank, pass->quality, key_length) >=
               top_names_threshold(&search->top_names) &&
           !cancel_requested(search->cancel);
}

static void run_pass(struct search *search, const struct pass *pass) {
    const struct ranked_partition *partitions = search->partitions.items;
    for (size_t next = 0;
         next < search->partitions.count && can_win(search, pass, partitions[next].rank, 0);) {
        uint64_t rank = partitions[next].rank;
        uint32_t by_length[UINT8_MAX + 1] = {0};
        search->candidates.count = 0;
        for (; next < search->partitions.count && partitions[next].rank == rank; next++)
            if ((partitions[next].partition->traits & pass->traits) == pass->traits)
                gather(search, pass, &partitions[next], by_length);
        for (unsigned length = 0; search->candidates.count && length <= UINT8_MAX; length++) {
            for (uint32_t link = by_length[length]; link && can_win(search, pass, rank, length);) {
                const struct candidate *candidate = &search->candidates.items[link - 1];
                read_block(search, pass, candidate->partition, candidate->block);
                link = candidate->next;
            }
        }
    }
}

static void run_reading(struct search *search, enum tier tier, unsigned index) {
    const struct reading *reading = &search->query.readings[index];
    const struct pattern *pattern = &reading->pattern;
    struct pass pass = {.reading = index,
                        .prefilter = prefilter_for(pattern, tier),
                        .longest_key = prefilter_longest_key(pattern, tier)};
    bool punctuation = !pattern->name_key.length && pattern->text_length;
    unsigned always = (reading->qualifier_count ? TRAIT_CONTAINED : 0) |
                      (punctuation && tier >= TIER_PREFIX ? TRAIT_DECORATED : 0);
    bool particular = pattern_is_particular(pattern);
    unsigned agreeing = particular ? (pattern->name_key.capitals ? TRAIT_CAPITALS : 0) |
                                         (pattern->name_key.decorated ? TRAIT_DECORATED : 0)
                                   : 0;
    /* A pass is bounded by the best that it could find, so one for the exact container covers the partial. */
    for (int agrees = 1; pass.prefilter != PREFILTER_NOTHING && agrees >= !particular; agrees--) {
        pass.quality =
            symbol_quality(tier, reading->qualifier_count ? QUALIFIED_EXACTLY : QUALIFIED_NOT, agrees);
        pass.traits = always | (agrees ? agreeing : 0);
        run_pass(search, &pass);
    }
}

static void run_tiers(struct search *search, enum tier top_names, enum tier worst) {
    for (enum tier tier = top_names; tier >= worst; tier--)
        for (unsigned index = search->query.reading_count; index-- > 0;)
            run_reading(search, tier, index);
}

static void forget_visits(struct search *search) {
    top_names_release(&search->top_names);
    for (size_t i = 0; i < search->segments.count; i++) {
        struct scanned_segment *segment = &search->segments.items[i];
        memset(segment->visited, 0, segment->searched->view.segment->row_words * sizeof(uint64_t));
    }
}

static void forget_prefilters(struct search *search) {
    for (size_t i = 0; i < search->segments.count; i++) {
        for (size_t reading = 0; reading < 2; reading++) {
            for (size_t prefilter = 0; prefilter < PREFILTER_COUNT; prefilter++) {
                free(search->segments.items[i].sieved[reading][prefilter]);
                search->segments.items[i].sieved[reading][prefilter] = NULL;
            }
        }
    }
}

/* Typos are a fallback. One in a whole name counts unless there is a better match; one in a part of a name
 * counts only if there is no other. The blocks read before each step may hold some, so it starts afresh. */
static void run_query(struct search *search) {
    search->query.typos = TIER_COUNT;
    run_tiers(search, TIER_IDENTICAL, TIER_TYPO_NAME + 1);
    if (top_names_tier(&search->top_names) < TIER_TYPO_NAME) {
        search->query.typos = TIER_TYPO_NAME;
        forget_visits(search);
        run_tiers(search, TIER_TYPO_NAME, TIER_TYPO_NAME);
    }
    run_tiers(search, TIER_TYPO_NAME - 1, TIER_TYPO_PREFIX + 1);
    for (enum tier tier = TIER_TYPO_PREFIX; tier >= TIER_TYPO_WORD && !search->top_names.heap.count; tier--) {
        search->query.typos = tier;
        forget_visits(search);
        run_tiers(search, tier, tier);
    }
    forget_prefilters(search);
}

static int compare_partitions(const void *a, const void *b) {
    return ORDER(((const struct ranked_partition *)b)->rank, ((const struct ranked_partition *)a)->rank);
}

static void rank_partitions(struct search *search) {
    for (size_t i = 0; i < search->segments.count; i++) {
        struct scanned_segment *scanned = &search->segments.items[i];
        const struct segment *segment = scanned->searched->view.segment;
        for (const struct partition *partition = segment->partitions;
             partition < segment->partitions + segment->partition_count; partition++)
            if (search->query.allowed & KIND_BIT(partition->kind))
                vector_push(&search->partitions,
                            (struct ranked_partition){
                                scanned, partition,
                                symbol_partition_rank(&search->query, scanned->searched->boosts, partition)});
    }
    vector_sort(&search->partitions, compare_partitions);
}

bool symbol_search(const struct searched_segment *segments, size_t count, const char *text, size_t limit,
                   const atomic_bool *cancel, struct symbol_hits *hits) {
    struct search *search = memory_allocate(1, sizeof *search);
    search->cancel = cancel;
    search->top_names.limit = limit;
    symbol_query_parse(&search->query, text);
    for (size_t i = 0; i < count; i++)
        vector_push(&search->segments,
                    (struct scanned_segment){
                        .searched = &segments[i],
                        .visited = memory_allocate(segments[i].view.segment->row_words, sizeof(uint64_t))});
    rank_partitions(search);

    run_query(search);
    if (!search->top_names.heap.count && symbol_query_unqualify(&search->query)) {
        forget_visits(search);
        run_query(search);
    }
    bool done = !cancel_requested(cancel);
    if (done)
        top_names_list(&search->top_names, hits);

    top_names_release(&search->top_names);
    for (size_t i = 0; i < count; i++)
        free(search->segments.items[i].visited);
    vector_release(&search->segments);
    vector_release(&search->partitions);
    vector_release(&search->candidates);
    free(search);
    return done;
}
