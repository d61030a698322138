/* Tests parsing the output of ctags, locating names, and the table of kinds. */
#include "index/analyze/ctags/locate.h"
#include "index/analyze/ctags/tags.h"
#include "index/base/strings.h"
#include "tests/unit/unit.h"

static struct symbols read_tags(const char *output, const char *source) {
    struct symbols symbols = {0};
    struct tag_reader reader = {.symbols = &symbols};
    char *copy = string_copy(output), *rest = copy;
    for (char *line; (line = strsep(&rest, "\n"));)
        tag_reader_add(&reader, line);
    struct buffer text = buffer_of(source);
    locate_symbols(&symbols, &text, syntax_of("C++"));
    buffer_release(&text);
    free(copy);
    return symbols;
}

static void assert_symbols(const struct symbols *symbols, const char *expected) {
    struct buffer found = {0};
    for (size_t i = 0; i < symbols->list.count; i++) {
        const struct symbol *symbol = &symbols->list.items[i];
        buffer_format(&found, "%s%s %s|%s %u:%u+%u-%u;", kind_name(symbol->kind),
                      symbol->declaration ? "?" : "", symbol->container, symbol->name, symbol->span.line,
                      symbol->span.start[ENCODING_UTF16], symbol->span.length[ENCODING_UTF16],
                      symbol->last_line);
    }
    assert_string_equal(buffer_text(&found), expected);
    buffer_release(&found);
}

TEST(tags_are_read_located_and_packed) {
    struct symbols
        symbols = read_tags(
            "odd\tf\t2;\"\tno-such-kind\tlanguage:C++\n"
            "m\tf\t1;\"\tprototype\tlanguage:C++\tscope:class:ns::__anon4d4f33f40111::C\tfile:\tend:2\n"
            "a\\\\b\\x21\tf\t99;\"\tmacro\tscope:enum:__anon4d4f33f40111\n"
            "ctags: Warning: not a tag\n\tf\t1;\"\tmacro\nx\tf\t/pattern/\tmacro",
            "/*🚀 m*/ void m();\nodd\n  elsewhere"),
        unpacked = {0};
    const char *expected = "method? ns::C|m 0:14+1-1;other |odd 1:0+3-1;define |a\\b! 2:2+9-2;";
    assert_symbols(&symbols, expected);
    struct buffer packed = symbols_pack(symbols.list.items, symbols.list.count);
    assert_true(symbols_unpack(&unpacked, packed.data, packed.length));
    assert_symbols(&unpacked, expected);
    assert_false(symbols_unpack(&unpacked, packed.data, packed.length - 1));
    buffer_release(&packed);
    symbols_release(&symbols);
}

TEST(any_output_gives_places_within_the_text) {
    const char *const pieces[] = {"\t",  "\t",  "\t",   "\n", "a", "1;\"",   "7",  "\\",
                                  "\\x", "é",   "\xc3", " ",  "_", "scope:", "x:", "__anon12345678",
                                  "::",  "end:"};
    const char *source = "a é_a\n\n  7 \\ a::a";
    uint64_t seed = 5;
    size_t found = 0;
    for (int round = 0; round < 5000; round++) {
        struct buffer output = {0};
        for (int i = 0; i < 80; i++)
            buffer_append_text(&output, random_among(&seed, pieces));
        struct symbols symbols = read_tags(output.data, source);
        for (size_t i = 0; i < symbols.list.count; i++, found++) {
            const struct symbol *symbol = &symbols.list.items[i];
            assert_true(symbol->offset + symbol->span.length[ENCODING_UTF8] <= strlen(source));
            assert_int_equal(utf8_valid_prefix(symbol->name, strlen(symbol->name)), strlen(symbol->name));
        }
        symbols_release(&symbols);
        buffer_release(&output);
    }
    assert_true(found > 100);
}

TEST(every_kind_has_a_name_and_a_tag_of_its_own) {
    for (enum kind kind = 0; kind < KIND_COUNT; kind++) {
        enum kind found;
        assert_true(kind_find(kind_name(kind), strlen(kind_name(kind)), &found));
        assert_int_equal(found, kind);
        for (enum kind other = 0; other < kind; other++)
            assert_string_not_equal(kind_tag(kind), kind_tag(other));
    }
}

SUITE(tags_suite, cmocka_unit_test(tags_are_read_located_and_packed),
      cmocka_unit_test(any_output_gives_places_within_the_text),
      cmocka_unit_test(every_kind_has_a_name_and_a_tag_of_its_own))
