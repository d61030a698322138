/* The prefilters, the impacts, the pruning and the segment format, against scoring every symbol and then
 * cutting. */
#include "index/query/symbol/match_signal.h"
#include "index/query/symbol/search.h"
#include "index/store/symbols/segment_builder.h"
#include "tests/unit/unit.h"

enum { SEGMENTS = 3, FILES_PER_SEGMENT = 12, DEAD_SLOT = 2, SYMBOLS_PER_FILE = 80 };

struct known {
    struct symbol symbol;
    const char *path, *language;
    bool secondary, is_field;
    struct name_key name_key;
    struct file_summary file;
    int score;
};
typedef VECTOR(struct known) known_list;

struct corpus {
    known_list live;
    struct searched_segments segments;
    struct boosts boosts;
    prior_list priors;
    struct prior_table table;
    struct user_context context;
    struct buffer impacts[SEGMENTS];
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
    const enum kind kinds[] = {KIND_CLASS,    KIND_FUNCTION, KIND_METHOD, KIND_FIELD,
                               KIND_VARIABLE, KIND_LOCAL,    KIND_KEY,    KIND_PARAMETER};
    const char *const folders[] = {"", "net/", "net/lock/", "lib/item_set/"}, *const languages[] = {"C",
                                                                                                    "Python"};
    char *path =
        string_format("%s%s.%zu-%zu", random_among(seed, folders), random_among(seed, words), segment, slot);
    struct known known = {.path = arena_copy_text(&corpus->arena, path),
                          .language = random_among(seed, languages),
                          .secondary = slot == 0};
    struct symbols symbols = {0};
    prior_list_add(&corpus->priors, prior_file_key(path), slot == 1, (uint8_t)random_below(seed, 20));
    for (uint32_t line = 0; line < SYMBOLS_PER_FILE; line++) {
        const struct symbol *symbol = &known.symbol;
        known.symbol = (struct symbol){.name = random_name(seed, &corpus->arena),
                                       .container = random_among(seed, containers),
                                       .span.line = line,
                                       .kind = random_among(seed, kinds),
                                       .declaration = !random_below(seed, 6),
                                       .file_scope = !random_below(seed, 6)};
        name_key_init(&known.name_key, symbol->name, strlen(symbol->name));
        vector_push(&symbols.list, known.symbol);
        if (slot != DEAD_SLOT && symbol->kind != KIND_PARAMETER)
            vector_push(&corpus->live, known);
        if (!random_below(seed, 12))
            prior_list_add(&corpus->priors,
                           prior_symbol_key(prior_file_key(path),
                                            hash_bytes(symbol->name, strlen(symbol->name)),
                                            prior_container_hash(symbol->container), symbol->kind),
                           (uint8_t)random_below(seed, 100), 0);
    }
    segment_builder_add(builder, known.path, known.language, known.secondary, &symbols);
    symbols_release(&symbols);
    free(path);
}

static struct impacts impacts_of(struct buffer *bytes, const struct segment *segment,
                                 const struct prior_table *table) {
    struct impacts impacts;
    impacts_write(bytes, segment, table);
    struct cursor cursor = cursor_over(bytes->data, bytes->length);
    assert_true(impacts_read(&impacts, &cursor) && impacts_are_of(&impacts, segment));
    return impacts;
}

static void corpus_init(struct corpus *corpus, uint64_t *seed, bool has_priors) {
    *corpus = (struct corpus){.boosts = boosts_default(), .dead = 1 << DEAD_SLOT};
    for (size_t i = 0; i < SEGMENTS; i++) {
        struct segment_builder *builder = segment_builder_create();
        for (size_t slot = 0; slot < FILES_PER_SEGMENT; slot++)
            add_file(corpus, builder, seed, i, slot);
        struct buffer bytes = segment_builder_finish(builder);
        vector_push(
            &corpus->segments.list,
            (struct searched_segment){{segment_open(segment_data_adopt(&bytes)), &corpus->dead, false},
                                      0,
                                      &corpus->boosts,
                                      &corpus->table,
                                      .context = &corpus->context});
    }
    prior_list slots = prior_list_lay_out(&corpus->priors);
    corpus->priors = slots;
    corpus->table = (struct prior_table){slots.items, has_priors ? slots.count : 0};
    for (size_t i = 0; i < SEGMENTS; i++)
        corpus->segments.list.items[i].impacts =
            impacts_of(&corpus->impacts[i], corpus->segments.list.items[i].view.segment, &corpus->table);
    for (struct known *each = corpus->live.items; each < corpus->live.items + corpus->live.count; each++)
        each->file = prior_summarize_file(&corpus->table, each->path, each->language);
}

static void corpus_release(struct corpus *corpus) {
    for (size_t i = 0; i < SEGMENTS; i++) {
        segment_drop(corpus->segments.list.items[i].view.segment);
        buffer_release(&corpus->impacts[i]);
    }
    user_context_release(&corpus->context);
    vector_release(&corpus->segments.list);
    vector_release(&corpus->priors);
    vector_release(&corpus->live);
    arena_release(&corpus->arena);
}

static const struct known *random_known(uint64_t *seed, const struct corpus *corpus) {
    return &corpus->live.items[random_below(seed, corpus->live.count)];
}

static void randomize_user(struct corpus *corpus, uint64_t *seed) {
    user_context_release(&corpus->context);
    corpus->context = (struct user_context){0};
    uint32_t choice = random_below(seed, 4);
    const struct known *here = random_known(seed, corpus);
    if (choice == 1)
        user_context_set_place(&corpus->context, "net", true);
    if (choice < 2)
        return;
    user_context_set_place(&corpus->context, here->path, false);
    user_context_add_import(&corpus->context, random_known(seed, corpus)->path);
    corpus->context.dialect = here->file.dialect;
    for (uint32_t count = random_below(seed, 20); count; count--) {
        const struct known *picked = random_known(seed, corpus);
        user_context_add_pick(&corpus->context,
                              &(struct pick){picked->path, picked->symbol.name, random_below(seed, 9)});
    }
}

static struct buffer random_query(uint64_t *seed, const struct corpus *corpus) {
    const char *const starts[] = {"",
                                  "",
                                  "",
                                  "",
                                  "",
                                  "",
                                  "",
                                  "",
                                  "",
                                  "",
                                  "kind:function ",
                                  "Item::",
                                  "ns::it.",
                                  "lock.",
                                  "def ",
                                  "class ",
                                  "lock ",
                                  "net ",
                                  "item net ",
                                  "path:net ",
                                  "method:",
                                  "key:",
                                  "kind:variable "};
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
    /* One query in eight loses its vowels. */
    for (size_t at = random_below(seed, 8) ? 0 : query.length; at-- > 1;)
        buffer_splice(&query, at, strchr("aeiou", query.data[at]) != NULL, "", 0);
    const char *start = random_among(seed, starts);
    buffer_splice(&query, 0, 0, start, strlen(start));
    return query;
}

/* Adds the matches of `kinds`, and returns their best tier. */
static enum tier score_all(const struct corpus *corpus, const struct symbol_query *query, kind_set kinds,
                           struct leniency leniency, known_list *matches) {
    enum tier best = TIER_NONE;
    for (const struct known *each = corpus->live.items; each < corpus->live.items + corpus->live.count;
         each++) {
        const struct symbol *symbol = &each->symbol;
        struct entry entry = {symbol->name, symbol->container, strlen(symbol->name), &each->name_key,
                              symbol->kind};
        struct entry_match match;
        if (!(query->allowed & kinds & KIND_BIT(symbol->kind)) ||
            !match_entry(query, leniency, &entry, INT32_MAX - 1, &match) ||
            !file_filters_accept(&query->filters, each->path, each->language))
            continue;
        struct partition partition = {.kind = symbol->kind,
                                      .traits = segment_traits_of_name(symbol->name) |
                                                (symbol->declaration ? TRAIT_DECLARATION : 0) |
                                                each->secondary << TRAIT_FILE_CLASS_SHIFT};
        struct signals signals = signals_of_partition(&corpus->boosts, &partition, query->preferred,
                                                      symbol_query_is_decorated(query));
        struct prior_subject subject = {&each->file, hash_bytes(entry.name, entry.length),
                                        prior_container_hash(symbol->container), symbol->kind,
                                        symbol->file_scope};
        struct entry_place place = {each->path, &each->file, prior_is_nested(&subject),
                                    prior_sum(signals_add_occurrence(
                                        &signals, &corpus->table, &corpus->context, &subject, each->path))};
        struct reading_match found = match_occurrence(&match, leniency, &entry, &place);
        if (!found.tier)
            continue;
        vector_push(matches, *each);
        matches->items[matches->count - 1].score = signals_sum(&signals) + found.points;
        matches->items[matches->count - 1].is_field = place.is_nested && !kind_is_callable(symbol->kind);
        best = MAXIMUM(best, found.best_tier);
    }
    return best;
}

static enum tier score_anew(const struct corpus *corpus, const struct symbol_query *query, kind_set kinds,
                            struct leniency leniency, known_list *matches) {
    matches->count = 0;
    return score_all(corpus, query, kinds, leniency, matches);
}

static enum tier score_with_typos(const struct corpus *corpus, const struct symbol_query *query,
                                  kind_set kinds, known_list *matches) {
    struct leniency leniency = {TIER_COUNT, true, corpus->segments.symbol_count >= MANY_SYMBOLS, TIER_NONE};
    enum tier best = score_anew(corpus, query, kinds, leniency, matches);
    leniency.has_prefix_match = false;
    if (best < TIER_PREFIX)
        best = score_anew(corpus, query, kinds, leniency, matches);
    leniency.typos = TIER_TYPO_NAME;
    if (best < TIER_TYPO_NAME)
        best = score_anew(corpus, query, kinds, leniency, matches);
    leniency.typos = TIER_TYPO_PREFIX;
    if (best <= TIER_LOOSE)
        best = score_anew(corpus, query, kinds, leniency, matches);
    leniency.typos = TIER_TYPO_WORD;
    return best ? best : score_anew(corpus, query, kinds, leniency, matches);
}

static enum tier score_with_fallbacks(const struct corpus *corpus, const struct symbol_query *query,
                                      size_t limit, known_list *matches) {
    bool is_dump = !limit && !query->readings[0].pattern.text_length;
    kind_set minor = symbol_query_fallback_kinds(query) & (is_dump ? KIND_BIT(KIND_LOCAL) : ALL_KINDS);
    enum tier best = score_with_typos(corpus, query, ~minor, matches);
    if (!best)
        return score_with_typos(corpus, query, minor, matches);
    if (best < TIER_WORD)
        score_all(corpus, query, minor,
                  (struct leniency){TIER_COUNT, true, corpus->segments.symbol_count >= MANY_SYMBOLS,
                                    best > TIER_TYPO_NAME ? TIER_SAME_LETTERS : TIER_WORD},
                  matches);
    return best;
}

static int compare_known(const void *left, const void *right) {
    const struct known *a = left, *b = right;
    const int orders[] = {ORDER(b->score, a->score), ORDER(strlen(a->symbol.name), strlen(b->symbol.name)),
                          strcmp(a->symbol.name, b->symbol.name), ORDER(a->file.depth, b->file.depth),
                          strcmp(a->path, b->path)};
    for (size_t i = 0; i < COUNT_OF(orders); i++)
        if (orders[i])
            return orders[i];
    return ORDER(a->symbol.span.line, b->symbol.span.line);
}

static int compare_by_name(const void *left, const void *right) {
    const struct known *a = left, *b = right;
    int order =
        a->is_field != b->is_field ? ORDER(a->is_field, b->is_field) : strcmp(a->symbol.name, b->symbol.name);
    return order ? order : compare_known(a, b);
}

static known_list search_naively(const struct corpus *corpus, const char *text, size_t limit,
                                 size_t *tiers_seen) {
    static struct symbol_query query;
    known_list matches = {0};
    symbol_query_parse(&query, text);
    enum tier best = score_with_fallbacks(corpus, &query, limit, &matches);
    if (!best && symbol_query_widen(&query))
        best = score_with_fallbacks(corpus, &query, limit, &matches);
    symbol_query_release(&query);
    tiers_seen[best]++;
    vector_sort(&matches, compare_by_name);
    for (size_t i = 0, first = 0; i < matches.count; i++) {
        if (matches.items[i].is_field != matches.items[first].is_field ||
            strcmp(matches.items[i].symbol.name, matches.items[first].symbol.name) != 0)
            first = i;
        matches.items[i].score += signal_of_repeat(i - first, matches.items[i].is_field);
    }
    vector_sort(&matches, compare_known);
    return matches;
}

static void check_highlights(const char *query, const struct symbol_hit *hit) {
    for (size_t i = 0; i < hit->highlights.count; i++) {
        struct byte_range range = hit->highlights.items[i];
        if (range.start >= range.end || range.end > strlen(hit->name) ||
            (i && range.start <= hit->highlights.items[i - 1].end))
            fail_msg("\"%s\" marks %u to %u of %s", query, range.start, range.end, hit->name);
    }
}

static void compare_searches(uint64_t seed, bool has_priors, int rounds, size_t *tiers_seen) {
    const size_t limits[] = {1, 3, 10, 100, 0};
    struct corpus corpus;
    corpus_init(&corpus, &seed, has_priors);
    for (int round = 0; round < rounds; round++) {
        struct buffer text = random_query(&seed, &corpus);
        size_t limit = random_among(&seed, limits);
        randomize_user(&corpus, &seed);
        corpus.segments.symbol_count = random_below(&seed, 3) ? 0 : MANY_SYMBOLS;
        known_list expected = search_naively(&corpus, text.data, limit, tiers_seen);
        struct symbol_hits hits = {0};
        assert_true(symbol_search(&corpus.segments, text.data,
                                  (struct symbol_search_options){limit, .highlights = true}, &hits));
        if (hits.list.count != (limit ? MINIMUM(limit, expected.count) : expected.count))
            fail_msg("\"%s\" has %zu hits of %zu", text.data, hits.list.count, expected.count);
        for (size_t i = 0; i < hits.list.count; i++) {
            const struct symbol_hit *hit = &hits.list.items[i];
            if (strcmp(hit->path, expected.items[i].path) != 0 ||
                hit->span.line != expected.items[i].symbol.span.line ||
                hit->score != (double)expected.items[i].score / POINT)
                fail_msg("hit %zu of \"%s\" is %s (%f), not %s (%d)", i, text.data, hit->name, hit->score,
                         expected.items[i].symbol.name, expected.items[i].score);
            check_highlights(text.data, hit);
        }
        symbol_hits_release(&hits);
        vector_release(&expected);
        buffer_release(&text);
    }
    corpus_release(&corpus);
}

TEST(the_search_agrees_with_scoring_everything) {
    size_t tiers_seen[TIER_COUNT] = {0};
    compare_searches(6, true, 3500, tiers_seen);
    compare_searches(9, false, 500, tiers_seen);
    for (enum tier tier = 0; tier < TIER_COUNT; tier++)
        if (!tiers_seen[tier])
            fail_msg("no query had its best match in tier %d", tier);
}

TEST(a_cancelled_search_gives_nothing) {
    uint64_t seed = 7;
    atomic_bool cancel = true;
    struct corpus corpus;
    struct symbol_hits hits = {0};
    corpus_init(&corpus, &seed, true);
    assert_false(
        symbol_search(&corpus.segments, "get", (struct symbol_search_options){.cancel = &cancel}, &hits));
    assert_int_equal(hits.list.count, 0);
    corpus_release(&corpus);
}

TEST(a_damaged_segment_is_read_within_bounds_and_fails_its_checksum) {
    uint64_t seed = 8;
    struct corpus corpus;
    corpus_init(&corpus, &seed, true);
    const struct segment *whole = corpus.segments.list.items[0].view.segment;
    size_t first = (size_t)((const char *)whole->partitions - (const char *)whole->segment_data.bytes);
    for (int round = 0; round < 300; round++) {
        struct buffer bytes = {0}, impacts = {0};
        buffer_append(&bytes, whole->segment_data.bytes, whole->segment_data.size);
        for (int i = 0; i < 15; i++)
            ((uint8_t *)bytes.data)[first + random_below(&seed, bytes.length - first)] ^=
                1U << random_below(&seed, 8);
        struct searched_segment damaged = corpus.segments.list.items[0];
        damaged.view.segment = segment_open(segment_data_adopt(&bytes));
        if (!damaged.view.segment)
            continue;
        damaged.impacts = impacts_of(&impacts, damaged.view.segment, &corpus.table);
        struct symbol_hits hits = {0};
        assert_false(segment_data_is_intact(&damaged.view.segment->segment_data));
        assert_true(symbol_search(&(struct searched_segments){.list = {&damaged, 1, 1}},
                                  round % 2 ? "" : "ns.e", (struct symbol_search_options){.highlights = true},
                                  &hits));
        symbol_hits_release(&hits);
        buffer_release(&impacts);
        segment_drop(damaged.view.segment);
    }
    corpus_release(&corpus);
}

SUITE(symbol_search_suite, cmocka_unit_test(the_search_agrees_with_scoring_everything),
      cmocka_unit_test(a_cancelled_search_gives_nothing),
      cmocka_unit_test(a_damaged_segment_is_read_within_bounds_and_fails_its_checksum))
