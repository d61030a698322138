/* The sieves, the pruning and the segment format, against ranking every symbol and then cutting. */
#include "index/query/symbol/search.h"
#include "index/store/symbols/segment_builder.h"
#include "tests/unit/unit.h"

enum { SEGMENTS = 3, FILES_PER_SEGMENT = 8, DEAD_SLOT = 2, SYMBOLS_PER_FILE = 120 };

struct known {
    struct symbol symbol;
    const char *path;
    bool secondary;
    struct name_key name_key;
    uint64_t rank;
    size_t repeat;
};
typedef VECTOR(struct known) known_list;

struct corpus {
    known_list live;
    struct searched_segment segments[SEGMENTS];
    struct boosts boosts;
    uint64_t dead;
    struct arena arena;
};

static const char *const words[] = {"get",   "set",    "item", "Item", "HTTP",       "server", "v4",
                                    "a",     "b2",     "lock", "LOCK", "connect",    "été",    "東京",
                                    "query", "driver", "x",    "256",  "zygomorphic"};
static const char *const containers[] = {"", "", "", "ns::Item", "ns::item", "server.Lock", "Connect"};

static const char *random_name(uint64_t *seed, struct arena *arena) {
    const char *const joints[] = {"_", "_", "", "", "__", "-", "."};
    struct buffer name = buffer_of(random_below(seed, 8) ? "" : random_among(seed, joints));
    for (uint32_t count = random_below(seed, 60) ? 1 + random_below(seed, 4) : 40; count; count--)
        buffer_format(&name, "%s%s", random_among(seed, words), count > 1 ? random_among(seed, joints) : "");
    const char *kept = arena_copy_text(arena, name.data);
    buffer_release(&name);
    return kept;
}

static void add_file(struct corpus *corpus, struct segment_builder *builder, uint64_t *seed, size_t segment,
                     size_t slot) {
    const enum kind kinds[] = {KIND_CLASS, KIND_FUNCTION, KIND_METHOD, KIND_DEFINE, KIND_LOCAL};
    char path[32] = {(char)('a' + segment), (char)('0' + slot)};
    struct known known = {.path = arena_copy_text(&corpus->arena, path), .secondary = slot == 0};
    struct symbols symbols = {0};
    for (uint32_t line = 0; line < SYMBOLS_PER_FILE; line++) {
        known.symbol = (struct symbol){.name = random_name(seed, &corpus->arena),
                                       .container = random_among(seed, containers),
                                       .span.line = line,
                                       .kind = random_among(seed, kinds),
                                       .declaration = !random_below(seed, 6)};
        name_key_init(&known.name_key, known.symbol.name, strlen(known.symbol.name));
        vector_push(&symbols.list, known.symbol);
        if (slot != DEAD_SLOT && known.symbol.kind != KIND_LOCAL)
            vector_push(&corpus->live, known);
    }
    segment_builder_add(builder, known.path, NULL, known.secondary, &symbols);
    symbols_release(&symbols);
}

static void corpus_init(struct corpus *corpus, uint64_t *seed) {
    *corpus = (struct corpus){.boosts = boosts_default(), .dead = 1 << DEAD_SLOT};
    for (size_t i = 0; i < SEGMENTS; i++) {
        struct segment_builder *builder = segment_builder_create();
        for (size_t slot = 0; slot < FILES_PER_SEGMENT; slot++)
            add_file(corpus, builder, seed, i, slot);
        struct buffer segment_data = segment_builder_finish(builder);
        corpus->segments[i] = (struct searched_segment){
            {segment_open(segment_data_adopt(&segment_data)), &corpus->dead, false}, 0, &corpus->boosts};
    }
}

static void corpus_release(struct corpus *corpus) {
    for (size_t i = 0; i < SEGMENTS; i++)
        segment_drop(corpus->segments[i].view.segment);
    vector_release(&corpus->live);
    arena_release(&corpus->arena);
}

static struct buffer random_query(uint64_t *seed, const struct corpus *corpus) {
    const char *const starts[] = {"", "", "", "", "", "", "kind:function ", "Item::", "ns::it.", "lock."};
    const char *name = corpus->live.items[random_below(seed, corpus->live.count)].symbol.name;
    struct buffer query = buffer_of(random_below(seed, 4) ? "" : random_among(seed, words));
    buffer_append_text(&query, query.length ? " " : "");
    buffer_append_text(&query, name + (random_below(seed, 2) ? 0 : random_below(seed, strlen(name))));
    for (uint32_t edits = random_below(seed, 4); edits; edits--) {
        size_t at = random_below(seed, query.length + 1), left = query.length - at;
        uint32_t edit = random_below(seed, 5);
        if (edit == 0 && left >= 2)
            buffer_splice(&query, at, 2, (char[]){query.data[at + 1], query.data[at]}, 2);
        else
            buffer_splice(&query, at,
                          MINIMUM(left, edit == 1   ? left
                                        : edit == 2 ? 4
                                                    : edit - 3),
                          "q", edit == 3);
    }
    const char *start = random_among(seed, starts);
    buffer_splice(&query, 0, 0, start, strlen(start));
    return query;
}

/* Returns the best tier. */
static enum tier rank_all(const struct corpus *corpus, const struct symbol_query *query,
                          known_list *matches) {
    enum tier best = TIER_NONE;
    matches->count = 0;
    for (size_t i = 0; i < corpus->live.count; i++) {
        struct known known = corpus->live.items[i];
        const struct symbol *symbol = &known.symbol;
        unsigned quality =
            symbol_query_match(query, symbol->name, strlen(symbol->name), &known.name_key, symbol->container);
        struct partition partition = {.kind = symbol->kind,
                                      .traits = (symbol->declaration ? TRAIT_DECLARATION : 0) |
                                                known.secondary << TRAIT_FILE_CLASS_SHIFT};
        known.rank = symbol_rank(symbol_partition_rank(query, &corpus->boosts, &partition), quality,
                                 known.name_key.length);
        if (quality && (query->allowed & KIND_BIT(symbol->kind))) {
            vector_push(matches, known);
            best = MAXIMUM(best, symbol_rank_tier(known.rank));
        }
    }
    return best;
}

static enum tier rank_with_fallbacks(const struct corpus *corpus, struct symbol_query *query,
                                     known_list *matches) {
    const enum tier typos[] = {TIER_COUNT, TIER_TYPO_NAME, TIER_TYPO_PREFIX, TIER_TYPO_WORD};
    enum tier best = TIER_NONE;
    for (size_t i = 0; i < COUNT_OF(typos) && best < (i == 1 ? TIER_TYPO_NAME : 1); i++) {
        query->typos = typos[i];
        best = rank_all(corpus, query, matches);
    }
    return best;
}

static int compare_known(const void *left, const void *right) {
    const struct known *a = left, *b = right;
    const int orders[] = {
        ORDER(b->rank >> RANK_WEIGHT_SHIFT, a->rank >> RANK_WEIGHT_SHIFT),
        ORDER(a->repeat, b->repeat),
        ORDER(b->rank, a->rank),
        ORDER(strlen(a->symbol.name), strlen(b->symbol.name)),
        strcmp(a->symbol.name, b->symbol.name),
        strcmp(a->path, b->path),
    };
    for (size_t i = 0; i < COUNT_OF(orders); i++)
        if (orders[i])
            return orders[i];
    return ORDER(a->symbol.span.line, b->symbol.span.line);
}

static known_list search_naively(const struct corpus *corpus, const char *text, size_t *tiers_seen) {
    struct symbol_query query;
    known_list matches = {0};
    symbol_query_parse(&query, text);
    enum tier best = rank_with_fallbacks(corpus, &query, &matches);
    if (!best && symbol_query_unqualify(&query))
        best = rank_with_fallbacks(corpus, &query, &matches);
    tiers_seen[best]++;
    vector_sort(&matches, compare_known);
    for (size_t i = 1; i < matches.count; i++)
        if (matches.items[i].rank == matches.items[i - 1].rank &&
            strcmp(matches.items[i].symbol.name, matches.items[i - 1].symbol.name) == 0)
            matches.items[i].repeat = matches.items[i - 1].repeat + 1;
    vector_sort(&matches, compare_known);
    return matches;
}

TEST(the_search_agrees_with_ranking_everything) {
    const size_t limits[] = {1, 3, 10, 100, 0};
    size_t tiers_seen[TIER_COUNT] = {0};
    uint64_t seed = 6;
    struct corpus corpus;
    corpus_init(&corpus, &seed);
    for (int round = 0; round < 4000; round++) {
        struct buffer text = random_query(&seed, &corpus);
        size_t limit = random_among(&seed, limits);
        known_list expected = search_naively(&corpus, text.data, tiers_seen);
        struct symbol_hits hits = {0};
        assert_true(symbol_search(corpus.segments, SEGMENTS, text.data, limit, NULL, &hits));
        if (hits.list.count != (limit ? MINIMUM(limit, expected.count) : expected.count))
            fail_msg("\"%s\" has %zu hits of %zu", text.data, hits.list.count, expected.count);
        for (size_t i = 0; i < hits.list.count; i++) {
            const struct symbol_hit *hit = &hits.list.items[i];
            if (strcmp(hit->path, expected.items[i].path) != 0 ||
                hit->span.line != expected.items[i].symbol.span.line)
                fail_msg("hit %zu of \"%s\" is %s, not %s", i, text.data, hit->name,
                         expected.items[i].symbol.name);
            assert_true(!i || hit->score <= hit[-1].score);
        }
        symbol_hits_release(&hits);
        vector_release(&expected);
        buffer_release(&text);
    }
    for (enum tier tier = 0; tier < TIER_COUNT; tier++)
        if (!tiers_seen[tier])
            fail_msg("no query had its best match in tier %d", tier);
    corpus_release(&corpus);
}

TEST(a_cancelled_search_gives_nothing) {
    uint64_t seed = 7;
    atomic_bool cancel = true;
    struct corpus corpus;
    struct symbol_hits hits = {0};
    corpus_init(&corpus, &seed);
    assert_false(symbol_search(corpus.segments, SEGMENTS, "get", 0, &cancel, &hits));
    assert_int_equal(hits.list.count, 0);
    corpus_release(&corpus);
}

TEST(a_damaged_segment_is_read_within_bounds_and_fails_its_checksum) {
    uint64_t seed = 8;
    struct corpus corpus;
    corpus_init(&corpus, &seed);
    const struct segment *whole = corpus.segments[0].view.segment;
    size_t first = (size_t)((const char *)whole->partitions - (const char *)whole->segment_data.bytes);
    for (int round = 0; round < 300; round++) {
        struct buffer segment_data = {0};
        buffer_append(&segment_data, whole->segment_data.bytes, whole->segment_data.size);
        for (int i = 0; i < 15; i++)
            ((uint8_t *)segment_data.data)[first + random_below(&seed, segment_data.length - first)] ^=
                1U << random_below(&seed, 8);
        struct searched_segment damaged = {
            {segment_open(segment_data_adopt(&segment_data)), &corpus.dead, false}, 0, &corpus.boosts};
        struct symbol_hits hits = {0};
        assert_true(!damaged.view.segment ||
                    (!segment_data_is_intact(&damaged.view.segment->segment_data) &&
                     symbol_search(&damaged, 1, round % 2 ? "" : "ns.e", 0, NULL, &hits)));
        symbol_hits_release(&hits);
        segment_drop(damaged.view.segment);
    }
    corpus_release(&corpus);
}

SUITE(symbol_search_suite, cmocka_unit_test(the_search_agrees_with_ranking_everything),
      cmocka_unit_test(a_cancelled_search_gives_nothing),
      cmocka_unit_test(a_damaged_segment_is_read_within_bounds_and_fails_its_checksum))
