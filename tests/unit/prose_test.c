/* Markup that is cut short or empty. */
#include "tests/unit/unit.h"

#include "index/analyze/prose/prose.h"

TEST(markup_at_the_edge_of_a_file_is_read_within_it) {
    static const struct {
        const char *language, *source, *text;
    } cases[] = {
        {"Markdown", "#\n", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        /* Of its exact size, so that the sanitizer sees a step outside. */
        struct buffer source = {memory_copy(cases[i].source, strlen(cases[i].source)),
                                strlen(cases[i].source), 0};
        struct prose prose = {0};
        assert_true(
            prose_render(&prose, cases[i].language, &source, &(struct prose_settings){.enabled = true}));
        assert_string_equal(prose.text.data, cases[i].text);
        prose_release(&prose);
        buffer_release(&source);
    }
}

SUITE(prose_suite, cmocka_unit_test(markup_at_the_edge_of_a_file_is_read_within_it))
