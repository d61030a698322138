#include "index/query/text/match/spelling.h"
#include "tests/unit/unit.h"

static struct buffer reprint(const char *query, struct error *error) {
    struct query_tree tree;
    struct buffer printed = {0};
    if (tree_parse(&tree, query, error))
        node_print(&printed, tree.root);
    tree_release(&tree);
    return printed;
}

TEST(any_text_is_a_query_that_prints_back_or_an_error_within_it) {
    const char *const pieces[] = {" ",
                                  " ",
                                  " ",
                                  "a",
                                  "Bc",
                                  "é",
                                  "(",
                                  ")",
                                  "\"",
                                  "/",
                                  "\\",
                                  "*",
                                  "~",
                                  "^",
                                  "2",
                                  "-",
                                  ":",
                                  "=",
                                  ">",
                                  "[",
                                  ".",
                                  "or",
                                  "not",
                                  "and",
                                  "kind:",
                                  "class",
                                  "path:",
                                  "def:",
                                  "size",
                                  "in:code",
                                  "date=1/2/2020"};
    uint64_t seed = 10;
    size_t parsed = 0;
    for (int round = 0; round < 100000; round++) {
        struct buffer query = {0};
        struct error error;
        for (uint32_t count = 1 + random_below(&seed, 10); count; count--)
            buffer_append_text(&query, random_among(&seed, pieces));
        struct buffer once = reprint(query.data, &error),
                      twice = once.data ? reprint(once.data, &error) : once;
        if (once.data ? strcmp(once.data, buffer_text(&twice)) != 0
                      : error.column < 1 || error.column > query.length + 1)
            fail_msg("%s prints as %s and then as %s", query.data, buffer_text(&once), buffer_text(&twice));
        parsed += once.data != NULL;
        buffer_release(&query);
        buffer_release(&once);
        buffer_release(&twice);
    }
    assert_true(parsed > 10000);
}

static unsigned fill_table(const char *a, size_t a_length, const char *b, size_t b_length) {
    unsigned table[8][8] = {{0}};
    for (unsigned i = 0; i <= a_length; i++) {
        for (unsigned j = 0; j <= b_length; j++) {
            table[i][j] = i && j ? MINIMUM(MINIMUM(table[i - 1][j], table[i][j - 1]) + 1,
                                           table[i - 1][j - 1] + (a[i - 1] != b[j - 1]))
                                 : i + j;
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                table[i][j] = MINIMUM(table[i][j], table[i - 2][j - 2] + 1);
        }
    }
    return table[a_length][b_length];
}

TEST(edit_distances_agree_with_the_full_table) {
    uint64_t seed = 11;
    for (int round = 0; round < 100000; round++) {
        char words[2][7];
        for (size_t i = 0; i < sizeof words; i++)
            words[i % 2][i / 2] = (char)('a' + random_below(&seed, 3));
        size_t a_length = random_below(&seed, 8), b_length = random_below(&seed, 8);
        unsigned expected = fill_table(words[0], a_length, words[1], b_length);
        assert_int_equal(spelling_distance(words[0], a_length, words[1], b_length, 2), MINIMUM(expected, 3U));
    }
    assert_int_equal(spelling_distance("привет", 12, "првиет", 12, 2), 1);
}

TEST(a_regex_stays_within_a_line) {
    const char *text = "a \n b\n\né";
    const struct {
        const char *pattern, *found;
    } cases[] = {
        {"a\\s+b", ""}, {"[^b]+", "0-2 3-4 7-9 "}, {"^$", "6-6 "}, {"\\b", "0-0 1-1 4-4 5-5 7-7 9-9 "}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct regex *regex = regex_compile(cases[i].pattern, &(size_t){0}, &(struct error){0});
        struct buffer found = {0};
        struct regex_match match;
        for (size_t from = 0; regex_find(regex, text, 9, from, &match) == REGEX_FOUND;
             from = regex_resume_at(text, 9, &match))
            buffer_format(&found, "%zu-%zu ", match.start, match.end);
        assert_string_equal(buffer_text(&found), cases[i].found);
        buffer_release(&found);
        regex_destroy(regex);
    }
}

SUITE(query_suite, cmocka_unit_test(any_text_is_a_query_that_prints_back_or_an_error_within_it),
      cmocka_unit_test(edit_distances_agree_with_the_full_table),
      cmocka_unit_test(a_regex_stays_within_a_line))
