/* Compares the fast paths of ranked search with plain ones: proximity matching, prefix counts, and the side
 * files. */
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/query/text/match/hits.h"
#include "index/store/db/index_dir.h"
#include "index/store/docs/doc_table_file.h"
#include "index/store/schema.h"
#include "index/store/text/prefix_table.h"
#include "index/tagseek.h"
#include "tests/unit/unit.h"

#include <poll.h>

enum { MAX_PHRASE_WORDS = 6, MAX_POSITIONS = 256, MAX_SPAN = 4, FILES = 48 };

static hit_list find_in_contents(const char *text, int64_t distance, const struct tokens *tokens) {
    phrase_query_list phrases = {0};
    struct arena arena = {0};
    struct hit_finder finder = {0};
    phrase_queries_compile(
        &phrases, &(struct phrase_request){.text = text, .distance = distance, .places = 1 << CONTEXT_CODE},
        &arena);
    hits_find_in_tokens(&finder, phrases.items, tokens);
    hit_list hits = finder.hits;
    finder.hits = (hit_list){0};
    hit_finder_release(&finder);
    phrase_queries_release(&phrases);
    arena_release(&arena);
    return hits;
}

/* For each possible hit: 0 if it is not listed, else one more than how many matches it opens. */
typedef unsigned hit_grid[MAX_POSITIONS][MAX_SPAN][GRADE_COUNT];

static void note_hit(hit_grid grid, struct hit hit, unsigned count) {
    assert_true(hit.start < MAX_POSITIONS && hit.span < MAX_SPAN);
    unsigned *noted = &grid[hit.start][hit.span][hit.grade];
    *noted = MAXIMUM(*noted, 1U) + count;
}

static const struct hit *first_free(const hit_list *word, const struct hit *taken, size_t count) {
    for (size_t i = 0; i < word->count; i++) {
        const struct hit *hit = &word->items[i];
        bool is_free = hit->start >= taken->start;
        for (size_t j = 0; j < count; j++)
            is_free &=
                hit->start >= taken[j].start + taken[j].span || taken[j].start >= hit->start + hit->span;
        if (is_free)
            return hit;
    }
    return NULL;
}

/* Tries one window as proximity.h defines it. Returns whether it matches. */
static bool try_naively(hit_grid grid, const hit_list *words, size_t count, size_t opener, struct hit opening,
                        uint64_t slop) {
    struct hit taken[MAX_PHRASE_WORDS] = {opening};
    uint64_t end = opening.start + opening.span, covered = opening.span;
    for (size_t i = 0, picked = 1; i < count; i++) {
        const struct hit *hit = i == opener ? NULL : first_free(&words[i], taken, picked);
        if (i == opener)
            continue;
        if (!hit)
            return false;
        taken[picked++] = *hit;
        taken->grade = MINIMUM(taken->grade, hit->grade);
        end = MAXIMUM(end, hit->start + hit->span);
        covered += hit->span;
    }
    if (end - opening.start - covered > slop)
        return false;
    for (size_t i = 0; i < count; i++)
        note_hit(grid, taken[i], i == 0);
    return true;
}

TEST(proximity_finds_what_trying_every_window_does) {
    static const char *const words[] = {"aa", "aa",    "aa",   "bb",       "bb",
                                        "cc", "aa_bb", "aaBb", "bb_aa_bb", "aa_aa"};
    static hit_grid expected, found;
    static const struct symbols none;
    uint64_t seed = 1;
    size_t matches = 0;
    for (int round = 0; round < 1500; round++) {
        struct buffer text = {0}, phrase = {0};
        for (uint32_t count = random_below(&seed, 60); count; count--)
            buffer_format(&text, "%s ", random_among(&seed, words));
        struct tokens tokens;
        tokens_make(&tokens,
                    &(struct token_source){.path = "", .language = "C", .text = &text, .symbols = &none});
        hit_list singles[MAX_PHRASE_WORDS];
        size_t count = 2 + random_below(&seed, MAX_PHRASE_WORDS - 1), slop = random_below(&seed, 8);
        for (size_t i = 0; i < count; i++) {
            const char *word = random_among(&seed, words);
            buffer_format(&phrase, "%s ", word);
            singles[i] = find_in_contents(word, PHRASE_IN_ORDER, &tokens);
            /* A word that stands alone is not asked for the end of a camelCase compound. */
            for (size_t j = 0; strcmp(word, "aaBb") == 0 && j < singles[i].count; j++)
                singles[i].items[j].span = 2;
        }
        memset(expected, 0, sizeof expected);
        memset(found, 0, sizeof found);
        for (size_t opener = 0; opener < count; opener++)
            for (size_t i = 0; i < singles[opener].count; i++)
                matches += try_naively(expected, singles, count, opener, singles[opener].items[i], slop);
        hit_list hits = find_in_contents(phrase.data, (int64_t)slop, &tokens);
        for (size_t i = 0; i < hits.count; i++) {
            assert_true(!i || hits.items[i - 1].start <= hits.items[i].start);
            note_hit(found, hits.items[i], hits.items[i].count);
        }
        if (memcmp(expected, found, sizeof found) != 0)
            fail_msg("\"%s\"~%zu differs in: %s", phrase.data, slop, buffer_text(&text));
        for (size_t i = 0; i < count; i++)
            vector_release(&singles[i]);
        vector_release(&hits);
        tokens_release(&tokens);
        buffer_release(&text);
        buffer_release(&phrase);
    }
    assert_true(matches > 10000);
}

struct fixture {
    char folder[32], *root, *index_dir;
    struct index_settings settings;
    struct engine *engine;
    struct source source;
    uint64_t seed;
};

static void append_name(struct buffer *text, uint64_t *seed) {
    static const char *const pieces[] = {"a", "a", "ab", "Ab", "b", "_a", "_ab", "ba", "AB", "é", "0"};
    buffer_append_text(text, random_below(seed, 4) ? "a" : "B");
    for (uint32_t count = random_below(seed, 5); count; count--)
        buffer_append_text(text, random_among(seed, pieces));
}

/* A few files are long, so that their postings run over several leaves. */
static void write_file(struct fixture *fixture, size_t number) {
    static const char *const lines[][2] = {{"int ", ";\n"},  {"void ", "(void);\n"}, {"struct ", " {};\n"},
                                           {"/* ", " */\n"}, {"#define ", " 1\n"},   {"f(\"", "\");\n"}};
    struct buffer text = {0};
    for (uint32_t count = random_below(&fixture->seed, number % 16 ? 300 : 12000); count; count--) {
        const char *const *line = random_among(&fixture->seed, lines);
        buffer_append_text(&text, line[0]);
        append_name(&text, &fixture->seed);
        buffer_append_text(&text, line[1]);
    }
    char *path = string_format("%s/a%zu.%s", fixture->root, number, number % 7 == 3 ? "md" : "c");
    assert_true(file_write(path, buffer_text(&text), text.length, &(struct error){0}));
    free(path);
    buffer_release(&text);
}

static void update_index(const struct fixture *fixture) {
    workspace_rescan(fixture->source.workspace);
    for (uint64_t ticket = workspace_ticket(fixture->source.workspace);
         workspace_progress(fixture->source.workspace).finished < ticket;)
        poll(NULL, 0, 1);
}

static void open_workspace(struct fixture *fixture) {
    workspace_close(fixture->source.workspace);
    fixture->source.workspace = workspace_open(fixture->engine, fixture->root, &fixture->settings,
                                               &(struct workspace_observer){0}, &(struct error){0});
    update_index(fixture);
}

static void print_result(void *context, const struct text_result *result) {
    buffer_format(context, "%s %a %s\n", result->path, result->score,
                  result->match_count ? result->matches->text : "");
}

static char *search_prefixes(const struct fixture *fixture) {
    static const char *const queries[] = {
        "a*", "A*", "ab*", "b*", "def:a*", "in:comment a*", "kind:struct aa*"};
    struct buffer printed = {0};
    for (size_t i = 0; i < COUNT_OF(queries); i++) {
        struct text_summary summary;
        assert_true(
            search_text(&(struct text_request){&fixture->source, 1, queries[i], .lines_per_file = i == 0,
                                               .deliver = print_result, .context = &printed},
                        &summary, &(struct error){0}));
        assert_true(summary.complete && summary.total > FILES / 2);
        text_summary_release(&summary);
    }
    return buffer_detach(&printed);
}

/* The sums of one prefix, by file and column. */
struct sums {
    const struct doc_table *doc_table;
    size_t index;
    uint32_t counts[FILES][COLUMN_COUNT], firsts[FILES][COLUMN_COUNT];
};

static bool always(void *context) {
    (void)context;
    return true;
}

static void add_counts(void *context, size_t prefix, const struct prefix_count *counts, size_t count) {
    (void)prefix;
    struct sums *sums = context;
    for (const struct prefix_count *added = counts; count--; added++) {
        uint32_t *first = &sums->firsts[added->index][added->column];
        *first = sums->counts[added->index][added->column] ? MINIMUM(*first, added->first) : added->first;
        sums->counts[added->index][added->column] += added->count;
    }
}

static bool accepts(void *context, int64_t file) {
    struct sums *sums = context;
    sums->index = doc_table_find(sums->doc_table, file);
    return sums->index != SIZE_MAX;
}

static bool add_positions(void *context, struct cursor list) {
    position_list positions = {0};
    positions_read(list, &positions);
    add_counts(context, 0,
               &(struct prefix_count){(uint32_t)((struct sums *)context)->index,
                                      TOKEN_POSITION_COLUMN(*positions.items), (uint32_t)positions.count,
                                      (uint32_t)*positions.items},
               1);
    vector_release(&positions);
    return true;
}

/* Checks prefix_counts_find() against postings_scan(), for a letter under every marker. */
static void check_counts(struct database *database, const struct doc_table *doc_table) {
    struct sums expected = {.doc_table = doc_table}, found = {.doc_table = doc_table};
    struct postings postings;
    string_list prefixes = {0};
    postings_open(&postings, database);
    for (char marker = 'a'; marker < token_definition_marker(DEFINITION_ROLE_COUNT); marker++) {
        string_list_add(&prefixes, (char[]){marker, 'a', 0});
        postings_scan(&postings, prefixes.items[prefixes.count - 1], true,
                      &(struct postings_visitor){accepts, add_positions, &expected, NULL, NULL});
    }
    prefix_counts_find(&postings,
                       &(struct prefix_request){(const char *const *)prefixes.items, prefixes.count,
                                                doc_table, always, add_counts, &found});
    assert_true(expected.counts[0][COLUMN_NAME]);
    assert_memory_equal(expected.counts, found.counts, sizeof found.counts);
    assert_memory_equal(expected.firsts, found.firsts, sizeof found.firsts);
    postings_close(&postings);
    string_list_release(&prefixes);
}

static void check_doc_table_file(const char *generation, const struct doc_table *doc_table) {
    assert_true(doc_table_file_write(generation, doc_table, &(struct error){0}));
    struct doc_table *copy = doc_table_file_read(generation);
    assert_true(copy && copy->files.count == doc_table->files.count && copy->revision == doc_table->revision);
    for (size_t i = 0; i < copy->files.count; i++) {
        assert_string_equal(copy->files.items[i].path, doc_table->files.items[i].path);
        assert_string_equal(copy->files.items[i].language, doc_table->files.items[i].language);
        assert_int_equal(doc_table_find(copy, doc_table->ids.items[i]), i);
    }
    doc_table_drop(copy);
}

/* Writes both side files, which an index of this size does not get by itself. */
static void write_side_files(const char *generation) {
    struct error error;
    struct database *database = schema_open(generation, DATABASE_READ, &error);
    database_begin(database, DATABASE_READ);
    struct doc_table *doc_table = doc_table_load(database, NULL);
    check_counts(database, doc_table);
    check_doc_table_file(generation, doc_table);
    assert_true(prefix_table_write(database, doc_table,
                                   &(struct prefix_table_limits){1, SIZE_MAX, always, NULL}, &error));
    struct prefix_table table;
    const char token[] = {token_definition_marker(DEFINITION_PART), 'a', 0};
    assert_true(prefix_table_open(&table, generation, doc_table));
    assert_true(prefix_table_find(&table, &(struct prefix_request){(const char *[]){token}, 1, doc_table,
                                                                   always, add_counts, &(struct sums){0}}));
    prefix_table_close(&table);
    doc_table_drop(doc_table);
    database_close(database);
}

/* Spoils the bytes of a side file from a random place on. */
static void damage(const char *generation, const char *name, uint64_t *seed) {
    char *path = path_join(generation, name);
    struct buffer bytes = {0};
    assert_true(file_read_small(path, FILE_REFUSE_LINKS, &bytes, &(struct error){0}));
    for (size_t i = random_below(seed, 2) ? random_below(seed, 64) : bytes.length / 8; i < bytes.length;
         i += 16)
        bytes.data[i] ^= 1;
    assert_true(file_write(path, bytes.data, bytes.length, &(struct error){0}));
    buffer_release(&bytes);
    free(path);
}

TEST(side_files_change_no_answer_whether_new_old_or_damaged) {
    struct fixture fixture = {
        .folder = "/tmp/tagseek-test-XXXXXX", .settings = index_settings_default(), .seed = 3};
    assert_non_null(mkdtemp(fixture.folder));
    char *index_folder = path_join(fixture.folder, "index");
    fixture.root = path_join(fixture.folder, "root");
    fixture.index_dir = index_dir_path(index_folder, fixture.root);
    fixture.settings.preparing.log_size = 0;
    fixture.source.boosts = boosts_default();
    fixture.engine = engine_create(index_folder, NULL, &(struct engine_observer){0}, &(struct error){0});
    assert_true(folder_create(fixture.root, &(struct error){0}));
    for (size_t i = 0; i < FILES; i++)
        write_file(&fixture, i);
    open_workspace(&fixture);
    /* Edits make the side files old, and spread the ids out. */
    for (int round = 0; round < 3; round++) {
        char *generation = index_dir_current(fixture.index_dir);
        write_side_files(generation);
        for (size_t i = 1; i < FILES * (size_t)round; i += 1 + random_below(&fixture.seed, 2)) {
            write_file(&fixture, i % FILES ? i % FILES : 1);
            if (i % 16 == 0)
                update_index(&fixture);
        }
        open_workspace(&fixture);
        char *with = search_prefixes(&fixture);
        damage(generation, "prefixes", &fixture.seed);
        damage(generation, "doc-table", &fixture.seed);
        assert_null(doc_table_file_read(generation));
        open_workspace(&fixture);
        char *without = search_prefixes(&fixture);
        assert_string_equal(with, without);
        if (round == 2)
            write_side_files(generation);
        free(with);
        free(without);
        free(generation);
    }
    workspace_close(fixture.source.workspace);
    engine_destroy(fixture.engine);
    index_settings_release(&fixture.settings);
    folder_remove(fixture.folder);
    free(fixture.root);
    free(fixture.index_dir);
    free(index_folder);
}

SUITE(text_search_suite, cmocka_unit_test(proximity_finds_what_trying_every_window_does),
      cmocka_unit_test(side_files_change_no_answer_whether_new_old_or_damaged))
