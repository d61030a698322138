/* Tests the prose renderers on markup that is cut short, empty or pathological. */
#include "tests/unit/unit.h"

#include "index/analyze/prose/prose.h"

/* Renders from a copy of the exact size, so that the sanitizer sees a read outside it. */
static struct prose render(const char *language, const char *text, size_t length) {
    struct buffer source = {memory_copy(text, length), length, 0};
    struct prose prose = {0};
    prose_render(&prose, language, &source, &(struct prose_settings){.enabled = true});
    buffer_release(&source);
    return prose;
}

TEST(markup_at_the_edge_of_a_file_is_read_within_it) {
    static const struct {
        const char *language, *source, *text;
    } cases[] = {
        {"Markdown", "#\n", ""},
        {"HTML", "<meta name=\"a\" other=\"b>", ""},
        {"HTML", "<meta name=\"a\" content=\"b>", "b "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct prose prose = render(cases[i].language, cases[i].source, strlen(cases[i].source));
        assert_string_equal(buffer_text(&prose.text), cases[i].text);
        prose_release(&prose);
    }
}

TEST(markup_with_a_character_missing_may_be_cut_off_anywhere) {
    static const char *const samples[][2] = {
        {"HTML",
         "<title>t</title><meta a='b' name=\"c\" content=\"&#x41;\"><h1>h</h1><!-- c --><style></style>"},
        {"Markdown",
         "---\na: [b]\n---\n# h #\n> 1. `c` *e* [l](t) <b c='d'> \\*\n```\nx\n```\nh\n==\n[a]: b"},
        {"ReStructuredText", ":a: b\n  c\n\n==\nh\n==\n.. n:: :r:`x <y>`_ ``z`` **w**\n"},
        {"Man", ".TH \"a\" 1\n.SH h\n.BR a\\ b \\\" c\n\\fB\\(em\\[aq]\\s-1\\h'1'\n.de x\n..\n"},
    };
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        for (size_t missing = 0; samples[i][1][missing]; missing++) {
            struct buffer text = buffer_of(samples[i][1]);
            buffer_splice(&text, missing, 1, "", 0);
            for (size_t length = 0; length <= text.length; length++) {
                struct prose prose = render(samples[i][0], text.data, length);
                assert_int_equal(strlen(buffer_text(&prose.text)), prose.text.length);
                prose_release(&prose);
            }
            buffer_release(&text);
        }
    }
}

/* In quadratic time, each of these would take minutes. */
TEST(pathological_markup_is_read_to_its_end) {
    enum { REPEATS = 300000 };
    static const struct {
        const char *language, *start, *first, *between, *second;
    } cases[] = {
        {"Markdown", "", "- ", "a", "\n"},         {"Markdown", "[a]: b\n\n", "[", "", "]"},
        {"Markdown", "", "[a]\n", "", "[a](b)\n"}, {"Markdown", "[a]: ", "x", "\n\n", "[a]\n\n"},
        {"Markdown", "", "~a ", "", "a~ "},        {"Markdown", "a|b\n-|-\na|[b](", "x", ")\n", "| | |\n"},
        {"HTML", "", "<div>", "", "</i>"},         {"HTML", "", "=\"<a \"", "", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer text = buffer_of(cases[i].start);
        for (size_t n = 0; n < REPEATS; n++)
            buffer_append_text(&text, cases[i].first);
        buffer_append_text(&text, cases[i].between);
        for (size_t n = 0; n < REPEATS; n++)
            buffer_append_text(&text, cases[i].second);
        buffer_append_text(&text, "\n\nlast");
        struct prose prose = render(cases[i].language, text.data, text.length);
        assert_non_null(strstr(buffer_text(&prose.text), "last"));
        prose_release(&prose);
        buffer_release(&text);
    }
}

SUITE(prose_suite, cmocka_unit_test(pathological_markup_is_read_to_its_end),
      cmocka_unit_test(markup_at_the_edge_of_a_file_is_read_within_it),
      cmocka_unit_test(markup_with_a_character_missing_may_be_cut_off_anywhere))
