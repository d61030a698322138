/* Tests ignore rules and the decoding of text. */
#include "index/base/utf8.h"
#include "index/source/decode.h"
#include "index/source/rules.h"
#include "tests/unit/unit.h"

TEST(rules_read_as_in_gitignore) {
    const struct {
        const char *rules, *path;
        bool is_folder;
        enum verdict verdict;
    } cases[] = {
        {"*.o", "a/b.o", false, VERDICT_IGNORE},
        {"*.o\n!b.o", "a/b.o", false, VERDICT_KEEP},
        {"/b.o", "a/b.o", false, VERDICT_NONE},
        {"out/", "a/out", false, VERDICT_NONE},
        {"out/", "a/out", true, VERDICT_IGNORE},
        {"a/*", "a/b/c", false, VERDICT_NONE},
        {"a/**", "a", true, VERDICT_NONE},
        {"a/**/c", "a/c", false, VERDICT_IGNORE},
        {"**/b/c", "b/b/b/c", false, VERDICT_IGNORE},
        {"#a", "#a", false, VERDICT_NONE},
        {"\\!a\\  ", "!a ", false, VERDICT_IGNORE},
        {"!\n/\n!/\n[", "a", true, VERDICT_NONE},
        /* These patterns take exponential time in a backtracking matcher. */
        {"**/a/**/a/**/a/**/a/**/a/**/a/**/a/**/a/**/a/**/a/**/b",
         "a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a/a", false,
         VERDICT_NONE},
        {"*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*b",
         "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", false, VERDICT_NONE},
    };
    struct arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (rules_judge(rules_parse(cases[i].rules, &arena), cases[i].path, cases[i].is_folder) !=
            cases[i].verdict)
            fail_msg("%s on %s", cases[i].rules, cases[i].path);
    arena_release(&arena);
}

#define BYTES(text) text, sizeof(text) - 1

TEST(bytes_become_text) {
    const struct {
        const char *bytes;
        size_t length;
        const char *text;
    } cases[] = {
        {BYTES(""), ""},
        {BYTES("\xef\xbb\xbfx\r\ny\r\rz\r"), "x\ny\n\nz\n"},
        {BYTES("\x93\xe9t\x94\x81"), "“ét”" UTF8_REPLACEMENT},
        {BYTES("éé\xff\x80"), "ééÿ" UTF8_REPLACEMENT},
        {BYTES("\xff\xfex\0\x3d\xd8\x80\xde\r\0\n\0"), "x🚀\n"},
        {BYTES("\xfe\xff\0x\xd8\x3d\0y\0"), "x" UTF8_REPLACEMENT "y" UTF8_REPLACEMENT},
        {BYTES("i\0n\0t\0"), "int"},
        {BYTES("one\0two"), "one two"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer text = {0};
        buffer_append(&text, cases[i].bytes, cases[i].length);
        decode_text(&text);
        assert_string_equal(text.data, cases[i].text);
        buffer_release(&text);
    }
    assert_true(decode_is_binary(BYTES("\177ELF\2\1\1\0\0\0")));
    assert_true(decode_is_binary(BYTES("\1\0\2\0\3\0")));
    assert_false(decode_is_binary(BYTES("i\0n\0t\0")));
}

TEST(any_bytes_decode_to_clean_text) {
    const uint8_t alphabet[] = {0,    0,    '\r', '\n', 'a',  0xff, 0xfe, 0xef,
                                0xbb, 0xbf, 0xc3, 0xa9, 0xd8, 0xdc, 0xf0};
    uint64_t seed = 2;
    for (int round = 0; round < 20000; round++) {
        struct buffer text = {0};
        for (uint32_t count = random_below(&seed, 12); count; count--)
            buffer_append_byte(&text, (char)random_among(&seed, alphabet));
        decode_text(&text);
        assert_int_equal(utf8_valid_prefix(text.data, text.length), text.length);
        assert_int_equal(strcspn(text.data, "\r"), text.length);
        buffer_release(&text);
    }
}

SUITE(source_suite, cmocka_unit_test(rules_read_as_in_gitignore), cmocka_unit_test(bytes_become_text),
      cmocka_unit_test(any_bytes_decode_to_clean_text))
