/* Compares the suffix array with a naive search, and the walk over it with PCRE2 on each line. */
#include "tests/unit/unit.h"

#include "index/base/os/parallel.h"
#include "index/regex/narrow.h"
#include "index/regex/pcre.h"
#include "index/regex/regex.h"
#include "index/regex/runs.h"
#include "index/regex/suffix_sort.h"
#include "index/store/regex/regex_builder.h"
#include "index/store/regex/regex_segment.h"

#include <stdlib.h>

/* A text whose lines are labelled with their own numbers. */
struct sample {
    struct buffer text, segment_data;
    VECTOR(struct label_range) lines;
    struct suffixes suffixes;
};

static void sample_make(struct sample *sample, uint64_t *seed, size_t line_count) {
    static const char *const pieces[] = {"a", "b",  "c", "ab", "aaa", "B", "k", "s", "K",  "ſ",
                                         " ", "\t", "_", "1",  "-",   "]", "é", "É", "\"", "語"};
    *sample = (struct sample){.text = buffer_of("\n")};
    for (size_t line = 0; line < line_count; line++) {
        vector_push(&sample->lines, (struct label_range){(uint32_t)sample->text.length, (uint16_t)line});
        for (uint32_t left = random_below(seed, 12); left; left--)
            buffer_append_text(&sample->text, random_among(seed, pieces));
        buffer_append_byte(&sample->text, '\n');
    }
    suffixes_build(&sample->segment_data, &sample->text, sample->lines.items, sample->lines.count);
    struct cursor cursor = cursor_over(sample->segment_data.data, sample->segment_data.length);
    assert_true(suffixes_open(&sample->suffixes, &cursor));
}

static void sample_release(struct sample *sample) {
    buffer_release(&sample->text);
    buffer_release(&sample->segment_data);
    vector_release(&sample->lines);
}

TEST(a_backward_search_finds_each_occurrence_and_its_line) {
    uint64_t seed = 1;
    struct sample sample;
    /* Enough lines for several superblocks. */
    sample_make(&sample, &seed, 20000);
    const char *text = sample.text.data;
    for (int round = 0; round < 60; round++) {
        const char *wanted = text + 1 + random_below(&seed, sample.text.length - 1);
        size_t length = 3 + random_below(&seed, 4);
        if (strcspn(wanted, "\n") < length)
            continue;
        struct rows rows = {0, sample.suffixes.row_count};
        for (size_t i = length; i-- > 0;) {
            uint32_t firsts[256], ends[256];
            suffixes_prepend_all(&sample.suffixes, rows, firsts, ends);
            rows = suffixes_prepend(&sample.suffixes, rows, (uint8_t)wanted[i]);
            assert_int_equal(firsts[(uint8_t)wanted[i]], rows.first);
            assert_int_equal(ends[(uint8_t)wanted[i]], rows.end);
        }
        int *balance = memory_allocate(sample.lines.count, sizeof *balance);
        for (uint32_t row = rows.first; row < rows.end; row++)
            balance[suffixes_label(&sample.suffixes, row)]++;
        for (size_t at = 1, line = 0; text[at]; line += text[at++] == '\n')
            balance[line] -= strncmp(text + at, wanted, length) == 0;
        for (size_t line = 0; line < sample.lines.count; line++)
            assert_int_equal(balance[line], 0);
        free(balance);
    }
    sample_release(&sample);
}

TEST(ranks_in_runs_agree_with_counting_the_bytes) {
    uint64_t seed = 6;
    for (int round = 0; round < 2000; round++) {
        uint8_t rows[RUNS_MAX_ROWS];
        uint32_t size = 1 + random_below(&seed, sizeof rows), alphabet = 1 + random_below(&seed, 40);
        uint32_t totals[256] = {0}, all[256] = {0}, naive[256] = {0}, row = random_below(&seed, size);
        for (uint32_t at = 0, length; at < size; at += length) {
            length = 1 + random_below(&seed, round % 4 ? 4 : 300);
            memset(rows + at, (int)(random_below(&seed, alphabet) * 85), MINIMUM(length, size - at));
        }
        struct buffer code = {0};
        runs_encode(&code, rows, size, totals);
        struct cursor runs = cursor_over(code.data, code.length);
        for (uint32_t i = 0; i < row; i++)
            naive[rows[i]]++;
        runs_rank_all(runs, row, all);
        assert_memory_equal(all, naive, sizeof all);
        for (int way = 0; way < 2; way++) {
            runs_avoid_vectors = !way;
            uint8_t byte, wanted = (uint8_t)(random_below(&seed, alphabet + 1) * 85);
            assert_int_equal(runs_rank(runs, row, wanted), naive[wanted]);
            assert_int_equal(runs_rank(runs, size, wanted), totals[wanted]);
            assert_int_equal(runs_access(runs, row, &byte), naive[rows[row]]);
            assert_int_equal(byte, rows[row]);
        }
        buffer_release(&code);
    }
}

/* Few letters and repeated stretches make the sort recurse deeply; slopes make long LMS substrings. */
TEST(sorted_suffixes_are_in_order) {
    uint64_t seed = 9;
    for (int round = 0; round < 3000; round++) {
        uint32_t length = random_below(&seed, round % 50 ? 60 : 5000),
                 letters = 1 + random_below(&seed, round % 3 ? 4 : 255);
        uint8_t *text = memory_allocate(length + 1, 1);
        int32_t *sorted = memory_allocate(length + 1, sizeof *sorted);
        for (uint32_t at = 0, period = 1; at < length; at++) {
            period = random_below(&seed, 20) ? period : random_below(&seed, at + 1);
            text[at] = round % 2 && period && period <= at ? text[at - period]
                                                           : (uint8_t)(255 - random_below(&seed, letters));
        }
        suffix_sort(text, sorted, (int32_t)length + 1);
        for (uint32_t row = 0; row <= length; row++) {
            assert_true((uint32_t)sorted[row] <= length);
            assert_true(!row || strcmp((char *)text + sorted[row - 1], (char *)text + sorted[row]) < 0);
        }
        free(text);
        free(sorted);
    }
}

static void append_pattern(struct buffer *pattern, uint64_t *seed, int depth) {
    static const char *const atoms[] = {
        "a",      "b",      "c",       "ab",          "k",      "s",     "B",     " ",
        "\\t",    "é",      "語",      "\\-",         ".",      "\\w",   "\\W",   "\\s",
        "\\S",    "\\d",    "\\D",     "[ab]",        "[^a]",   "[]a]",  "[^]-]", "[^\"]",
        "[ \\t]", "[a-cé]", "\\p{Lu}", "[[:space:]]", "[\\s_]", "\\x61", "\\n",   "\\x{e9}"};
    static const char *const assertions[] = {"^",    "$",    "\\b",   "\\B",    "\\A",     "\\z",
                                             "(?i)", "(?s)", "(?!a)", "(?<=b)", "(?=\\s)", "(?<!\\s)"};
    static const char *const openings[] = {"(", "(?:", "(?i:", "(?>"};
    static const char *const repeats[] = {"",  "",    "",      "",     "",   "*", "+",
                                          "?", "{2}", "{1,3}", "{2,}", "*?", "++"};
    for (uint32_t left = 1 + random_below(seed, 4); left; left--) {
        uint32_t form = random_below(seed, 12);
        if (form < 2) {
            buffer_append_text(pattern, random_among(seed, assertions));
            continue;
        }
        if (form == 2 && depth < 2) {
            buffer_append_text(pattern, random_among(seed, openings));
            append_pattern(pattern, seed, depth + 1);
            buffer_append_byte(pattern, ')');
        } else {
            buffer_append_text(pattern, random_among(seed, atoms));
        }
        buffer_append_text(pattern, random_among(seed, repeats));
    }
    if (random_below(seed, 5) == 0) {
        buffer_append_byte(pattern, '|');
        append_pattern(pattern, seed, depth + 1);
    }
}

/* Returns whether the walk left out any line. */
static bool check_pattern(const struct sample *sample, const char *pattern, size_t budget) {
    struct regex *regex = regex_compile(pattern, &(size_t){0}, &(struct error){0});
    pcre2_code *plain = pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED, PCRE_OPTIONS, &(int){0},
                                      &(size_t){0}, NULL);
    pcre2_match_data *data = pcre2_match_data_create(1, NULL);
    assert_true(regex && plain);
    pcre2_jit_compile(plain, PCRE2_JIT_COMPLETE);
    const struct suffixes *suffixes = &sample->suffixes;
    struct route route = route_choose(regex_expression(regex), &suffixes, 1);
    struct narrowing narrowing = narrow(&route, suffixes, budget);
    bool *kept = memory_allocate(sample->lines.count, sizeof *kept), narrowed = false;
    for (size_t i = 0; i < narrowing.rows.count; i++)
        for (uint32_t row = narrowing.rows.items[i].first; row < narrowing.rows.items[i].end; row++)
            kept[suffixes_label(suffixes, row)] = true;

    const char *text = sample->text.data + 1;
    size_t length = sample->text.length - 1;
    struct regex_match match;
    enum regex_outcome outcome = regex_find(regex, text, length, 0, &match);
    for (size_t line = 0; line < sample->lines.count; line++) {
        size_t start = sample->lines.items[line].start - 1, end = start + strcspn(text + start, "\n");
        bool matches = pcre2_match(plain, (PCRE2_SPTR)text + start, end - start, 0, 0, data, NULL) >= 0;
        if (matches != (outcome == REGEX_FOUND && match.start <= end) || (matches && !kept[line]))
            fail_msg("/%s/ on \"%.*s\"", pattern, (int)(end - start), text + start);
        if (matches) {
            assert_int_equal(match.end - start, pcre2_get_ovector_pointer(data)[1]);
            outcome = regex_find(regex, text, length, end + 1, &match);
        }
        narrowed |= !kept[line];
    }
    free(kept);
    vector_release(&narrowing.rows);
    vector_release(&route.starts);
    pcre2_match_data_free(data);
    pcre2_code_free(plain);
    regex_destroy(regex);
    return narrowed;
}

TEST(no_random_pattern_loses_a_line) {
    enum { ROUNDS = 1500 };
    static const size_t budgets[] = {20, 500, 100000};
    uint64_t seed = 2;
    struct sample sample;
    int narrowed = 0;
    sample_make(&sample, &seed, 300);
    for (int round = 0; round < ROUNDS; round++) {
        struct buffer pattern = {0};
        append_pattern(&pattern, &seed, 0);
        narrowed += check_pattern(&sample, pattern.data, random_among(&seed, budgets));
        buffer_release(&pattern);
    }
    assert_true(narrowed > ROUNDS / 3);
    sample_release(&sample);
}

TEST(merging_ranges_and_syntax_beyond_the_parser_lose_no_line) {
    static const char *const patterns[] = {"\\w\\W\\w\\W\\w",
                                           "[a-s]\\S[a-s]\\S[a-s1]\\s$",
                                           "(a)b\\1",
                                           "\\Qa-\\E+",
                                           "(?x) a b",
                                           "a\\Kb",
                                           "^$",
                                           "",
                                           "(?|a|b)c",
                                           "a{,2}b",
                                           "(?i)\\x{212a}"};
    uint64_t seed = 3;
    struct sample sample;
    sample_make(&sample, &seed, 8000);
    for (size_t i = 0; i < COUNT_OF(patterns); i++)
        check_pattern(&sample, patterns[i], SIZE_MAX);
    sample_release(&sample);
}

TEST(padding_and_repeated_lines_lose_no_block) {
    enum { LINES = 256 };
    static const char *const pieces[] = {"a", "b", " ", "   ", "       ", "\t"};
    static const char *const items[] = {"a",  "b",       " ", "  ",     " {5}",  " {6,9}", " +",
                                        " *", "\\s{7,}", ".", "( |a)+", "(  )*", "^",      "$"};
    uint64_t seed = 5;
    struct regex_builder builder = {0};
    struct buffer lines[LINES] = {0};
    for (size_t i = 0; i < LINES; i++) {
        for (uint32_t left = random_below(&seed, 6); left; left--)
            buffer_append_text(&lines[i], random_among(&seed, pieces));
        buffer_append_byte(&lines[i], '\n');
        regex_builder_add(&builder, (int64_t)i + 1, syntax_of(NULL), &lines[i]);
    }
    struct buffer segment_data = regex_builder_finish(&builder);
    struct regex_segment *segment = regex_segment_open(1, segment_data_adopt(&segment_data));
    int left_out = 0;
    for (int round = 0; round < 1000; round++) {
        struct buffer pattern = {0};
        for (uint32_t left = 1 + random_below(&seed, 4); left; left--)
            buffer_append_text(&pattern, random_among(&seed, items));
        struct regex *regex = regex_compile(pattern.data, &(size_t){0}, &(struct error){0});
        struct route route = route_choose(regex_expression(regex), NULL, 0);
        struct narrowing narrowing = narrow(&route, &segment->suffixes, 20000);
        uint64_t kept[LINES / 64] = {0};
        for (size_t i = 0; i < narrowing.rows.count; i++)
            for (uint32_t row = narrowing.rows.items[i].first; row < narrowing.rows.items[i].end; row++)
                regex_segment_mark(segment, row, kept);
        for (size_t i = 0; i < LINES; i++) {
            bool is_kept = kept[i / 64] >> i % 64 & 1;
            left_out += !is_kept;
            if (!is_kept &&
                regex_find(regex, lines[i].data, lines[i].length, 0, &(struct regex_match){0}) == REGEX_FOUND)
                fail_msg("/%s/ on \"%s\"", pattern.data, lines[i].data);
        }
        vector_release(&narrowing.rows);
        vector_release(&route.starts);
        regex_destroy(regex);
        buffer_release(&pattern);
    }
    assert_true(left_out > 1000 * LINES / 2);
    for (size_t i = 0; i < LINES; i++)
        buffer_release(&lines[i]);
    regex_segment_drop(segment);
}

/* Checks that the sanitizers stay quiet on damaged segment data, and that the undamaged data opens. */
TEST(a_damaged_regex_segment_is_never_read_out_of_bounds) {
    uint64_t seed = 4;
    struct sample sample;
    struct regex_builder builder = {0};
    /* Enough text for an LZ4 dictionary. */
    sample_make(&sample, &seed, 3600);
    regex_builder_add(&builder, 7, syntax_of(NULL), &sample.text);
    struct buffer whole = regex_builder_finish(&builder);
    struct regex *regex = regex_compile("a[b-k]+1", &(size_t){0}, &(struct error){0});
    for (int round = 0; round < 300; round++) {
        struct buffer bytes = {0}, text = {0};
        buffer_append(&bytes, whole.data, whole.length);
        for (int flips = round ? 3 : 0; flips; flips--)
            bytes.data[random_below(&seed, round % 2 ? 2500 : bytes.length)] = (char)random_below(&seed, 256);
        struct regex_segment *segment = regex_segment_open(1, segment_data_adopt(&bytes));
        struct regex_reader reader = {0};
        for (uint32_t block = 0; segment && block < segment->block_count; block++) {
            regex_segment_read(segment, block, &reader);
            buffer_append(&text, reader.text.data, reader.text.length);
        }
        buffer_release(&reader.bytes);
        if (segment) {
            struct route route = route_choose(regex_expression(regex), NULL, 0);
            struct narrowing narrowing = narrow(&route, &segment->suffixes, 1000);
            for (size_t i = 0; i < narrowing.rows.count; i++)
                suffixes_label(&segment->suffixes, narrowing.rows.items[i].first);
            vector_release(&narrowing.rows);
            vector_release(&route.starts);
        }
        if (!round)
            assert_string_equal(buffer_text(&text), sample.text.data);
        regex_segment_drop(segment);
        buffer_release(&text);
    }
    regex_destroy(regex);
    buffer_release(&whole);
    sample_release(&sample);
}

struct squares {
    size_t values[5000], finished;
};

static void square(void *context, unsigned worker, size_t index) {
    (void)worker;
    ((struct squares *)context)->values[index] = index * index;
}

static void check_square(void *context, size_t index) {
    struct squares *squares = context;
    assert_int_equal(index, squares->finished++);
    assert_int_equal(squares->values[index], index * index);
}

TEST(a_parallel_loop_finishes_in_order) {
    static struct squares squares;
    parallel_run(&(struct parallel_loop){COUNT_OF(squares.values), square, check_square, &squares});
    assert_int_equal(squares.finished, COUNT_OF(squares.values));
}

SUITE(regex_suite, cmocka_unit_test(a_backward_search_finds_each_occurrence_and_its_line),
      cmocka_unit_test(ranks_in_runs_agree_with_counting_the_bytes),
      cmocka_unit_test(sorted_suffixes_are_in_order), cmocka_unit_test(no_random_pattern_loses_a_line),
      cmocka_unit_test(merging_ranges_and_syntax_beyond_the_parser_lose_no_line),
      cmocka_unit_test(padding_and_repeated_lines_lose_no_block),
      cmocka_unit_test(a_damaged_regex_segment_is_never_read_out_of_bounds),
      cmocka_unit_test(a_parallel_loop_finishes_in_order))
