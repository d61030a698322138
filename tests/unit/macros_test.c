/* Tests the lexer and the expansion of C macros. */
#include "index/analyze/macros/preprocess.h"
#include "tests/unit/unit.h"

static const char *const pieces[] = {"{",
                                     "}",
                                     "(",
                                     ")",
                                     ";",
                                     ",",
                                     " ",
                                     "\n",
                                     "\n#",
                                     "#",
                                     "##",
                                     "\\\n",
                                     "\\",
                                     "\"",
                                     "'",
                                     "/*",
                                     "*/",
                                     "//",
                                     "/",
                                     "R\"x(",
                                     ")x\"",
                                     "1",
                                     "1'0",
                                     ".",
                                     "a",
                                     "F",
                                     "G(a)",
                                     "=",
                                     "<",
                                     ">",
                                     ":",
                                     "::",
                                     "[",
                                     "]",
                                     "struct ",
                                     "typedef ",
                                     "template<",
                                     "int ",
                                     "\n#if A\n",
                                     "\n#else\n",
                                     "\n#endif\n",
                                     "\n#define F(a) ",
                                     "\n#define G(a,...) a##F ",
                                     "\n#define F "};

static struct buffer random_text(uint64_t *seed) {
    struct buffer text = buffer_of("");
    for (size_t count = random_below(seed, 40); count; count--)
        buffer_append_text(&text, random_among(seed, pieces));
    return text;
}

static struct pp_token next_slowly(struct pp_lexer *lexer, const char *signs) {
    struct pp_token token;
    do
        token = pp_next(lexer);
    while (token.type != PP_END && token.type != PP_DIRECTIVE && !pp_is_among(token, signs));
    return token;
}

TEST(skipping_tokens_agrees_with_reading_each) {
    uint64_t seed = 1;
    for (int round = 0; round < 20000; round++) {
        struct buffer text = random_text(&seed);
        struct pp_lexer slow = pp_lexer_over(text.data, text.length);
        slow.has_directives = true;
        struct pp_lexer fast = slow;
        for (struct pp_token expected = {.type = PP_WORD}; expected.type != PP_END;) {
            expected = next_slowly(&slow, round % 2 ? "{}" : "");
            if (round % 2)
                pp_skip_to_brace(&fast);
            struct pp_token found = round % 2 ? pp_next(&fast) : pp_next_directive(&fast);
            assert_int_equal(found.offset, expected.offset);
            assert_int_equal(found.type, expected.type);
        }
        buffer_release(&text);
    }
}

TEST(every_expanded_word_maps_into_the_file) {
    uint64_t seed = 2;
    size_t words = 0;
    for (int round = 0; round < 20000; round++) {
        struct buffer text = random_text(&seed), header = random_text(&seed);
        struct buffer definitions = header_macros_extract(&header);
        struct macro_table *table = macro_table_create(1);
        macro_table_add(table, "a.h", &definitions);
        struct preprocessed result;
        macro_names used = {0};
        preprocess("C++", &text, &(struct macro_sources){"a.cc", table, NULL}, &result, &used);
        for (size_t i = 0; i < result.words.count; i++, words++) {
            size_t offset = source_map_find(&result.map, result.words.items[i].offset);
            assert_true(offset < text.length);
            assert_true(result.words.items[i].origin != PP_ARGUMENT ||
                        text.data[offset] == result.text.data[result.words.items[i].offset]);
        }
        preprocessed_release(&result);
        vector_release(&used);
        macro_table_drop(table);
        buffer_release(&definitions);
        buffer_release(&header);
        buffer_release(&text);
    }
    assert_true(words > 100);
}

TEST(a_header_offers_only_macros_that_can_declare) {
    struct buffer text =
        buffer_of("#ifndef GUARD\n#define GUARD\n#define N 1\n#define BITS BIT(3)\n"
                  "#define MAX(a, b) ((a) > (b))\n#define RUN(x) do { x; } while (0)\n"
                  "#define GONE(x) int x\n#undef GONE\n#define API\n"
                  "#define VAR(x) /* a\n */ int \\\n x\n#define ALIAS VAR\n"
                  "#undef AGAIN\n#define AGAIN(x) long x\n/*\n#define NOT(x) int x\n*/\n#endif\n");
    struct buffer definitions = header_macros_extract(&text);
    assert_string_equal(buffer_text(&definitions), "API\nVAR(x) int x\nALIAS VAR\n!AGAIN(x) long x\n");
    buffer_release(&definitions);
    buffer_release(&text);
}

SUITE(macros_suite, cmocka_unit_test(skipping_tokens_agrees_with_reading_each),
      cmocka_unit_test(every_expanded_word_maps_into_the_file),
      cmocka_unit_test(a_header_offers_only_macros_that_can_declare))
