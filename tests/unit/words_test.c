/* Tests word breaks, name keys, identifiers, and telling comments and strings from code. */
#include "index/analyze/text/name_key.h"
#include "index/analyze/tokens.h"
#include "tests/unit/unit.h"

static void assert_words(const char *text, const char *expected) {
    struct buffer words = {0};
    struct identifier identifier;
    for (identifier_rewind(&identifier); identifier_next(&identifier, text, strlen(text));) {
        for (uint32_t i = 0; i < identifier.part_count; i++) {
            const struct identifier_part *part = &identifier.parts[i];
            buffer_format(&words, "%s%.*s",
                          i              ? "|"
                          : words.length ? " "
                                         : "",
                          part->folded_end - part->folded_start, identifier.folded + part->folded_start);
        }
    }
    assert_string_equal(buffer_text(&words), expected);
    buffer_release(&words);
}

TEST(words_break_and_fold) {
    assert_words("getIterator HTTPServer get_iterator", "get|iterator http|server get|iterator");
    assert_words("__init__ ___ a@b.c", "init a b c");
    assert_words("sha256Sum I2C utf8 0xFFab", "sha256|sum i2c utf8 0xffab");
    assert_words("CAFÉ cafe\u0301 Straße ǅx ΣΟΦΟΣ", "cafe cafe strasse dzx σοφοσ");
    assert_words("東京abc タワー—x", "東 京 abc タ ワ ー x");
}

static void random_name(uint64_t *seed, struct buffer *name, bool wide) {
    const char *const pieces[] = {"a", "b", "A", "B",      "1",  "_", "a", "B",
                                  "2", "é", "É", "\u0301", "東", "ß", "-"};
    buffer_resize(name, random_below(seed, name->length + 1));
    while (name->length && (name->data[name->length - 1] & 0x80))
        buffer_resize(name, name->length - 1);
    for (uint32_t count = random_below(seed, 8) ? random_below(seed, 9) : random_below(seed, 150); count;
         count--)
        buffer_append_text(name, pieces[random_below(seed, wide ? COUNT_OF(pieces) : 9)]);
}

TEST(the_quick_name_key_builder_agrees_with_the_general_rule) {
    uint64_t seed = 3;
    struct buffer name = {0}, previous = {0};
    struct name_key_builder name_key_builder;
    for (int round = 0; round < 100000; round++) {
        random_name(&seed, &name, round % 10 == 0);
        size_t shared = 0;
        while (shared < name.length && shared < previous.length && name.data[shared] == previous.data[shared])
            shared++;
        struct name_key expected;
        name_key_init_general(&expected, buffer_text(&name), name.length);
        const struct name_key *name_key =
            name_key_builder_next(&name_key_builder, buffer_text(&name), name.length, shared);
        if (memcmp(name_key->key, expected.key, sizeof expected.key) != 0 ||
            name_key->length != expected.length || name_key->heads != expected.heads ||
            name_key->firm != expected.firm || name_key->starts != expected.starts ||
            name_key->capitals != expected.capitals || name_key->decorated != expected.decorated)
            fail_msg("%s after %s", buffer_text(&name), buffer_text(&previous));
        assert_true(name_key_find(name_key, 'a') == name_key_find_portably(name_key, 'a'));
        buffer_splice(&previous, 0, previous.length, name.data, name.length);
    }
    buffer_release(&name);
    buffer_release(&previous);
}

TEST(identifiers_break_where_name_keys_do) {
    uint64_t seed = 4;
    struct buffer name = {0};
    for (int round = 0; round < 50000; round++) {
        random_name(&seed, &name, round % 2);
        if (name.length > 40)
            continue;
        struct name_key name_key;
        name_key_init_general(&name_key, buffer_text(&name), name.length);
        struct identifier identifier;
        unsigned at = 0;
        for (identifier_rewind(&identifier); identifier_next(&identifier, buffer_text(&name), name.length);) {
            for (uint32_t i = 0; i < identifier.part_count; i++) {
                unsigned length =
                    (unsigned)(identifier.parts[i].folded_end - identifier.parts[i].folded_start);
                assert_memory_equal(name_key.key + at, identifier.folded + identifier.parts[i].folded_start,
                                    length);
                assert_true(name_key.starts >> at & 1);
                assert_false(name_key.heads >> (at + 1) & (KEY_POSITION(length - 1) - 1));
                at += length;
            }
        }
        assert_int_equal(at, name_key.length);
    }
    buffer_release(&name);
}

/* `expected` has, for each byte, c in a comment, s in a string and a dot in code. */
static void assert_contexts(const char *language, const char *text, const char *expected) {
    struct lexer lexer;
    char found[64] = "";
    lexer_init(&lexer, syntax_of(language), text, strlen(text));
    for (size_t i = 0; text[i]; i++)
        found[i] = ".cs"[lexer_context_at(&lexer, i)];
    assert_string_equal(found, expected);
}

TEST(comments_and_strings_are_told_from_code) {
    assert_contexts("C", "a/*\"*/\"\\\"//\"'\"'//x\nb", ".cccccsssssssssccc..");
    assert_contexts("C", "\"open\nb/* open", "sssss..ccccccc");
    assert_contexts("Python", "'''\n#'''#x\n'a'", "sssssssscc.sss");
    assert_contexts("Rust", "&'a b/*/**/*/'c'", ".....ccccccccsss");
    assert_contexts("Sh", "a $# #x", ".....cc");
    assert_contexts("Go", "`\\`x", "sss.");
    assert_contexts("Unknown", "//\"x\"", ".....");
}

/* The vectorized path needs 32 bytes, so a short text alone goes the general way. */
TEST(an_identifier_reads_the_same_with_much_text_after_it) {
    static const char *const pieces[] = {"a", "zz", "A", "ZZ", "_", "0", "9", "0x",       " ",
                                         "@", "[",  "`", "{",  "/", ":", "é", "\xcc\x81", "語"};
    uint64_t seed = 7;
    for (int round = 0; round < 20000; round++) {
        struct buffer text = {0};
        for (uint32_t size = random_below(&seed, 29); text.length < size;)
            buffer_append_text(&text, pieces[random_below(&seed, round % 2 ? COUNT_OF(pieces) : 5)]);
        size_t length = text.length;
        buffer_format(&text, "%32s", "");
        struct identifier alone, followed;
        identifier_rewind(&alone);
        identifier_rewind(&followed);
        while (identifier_next(&alone, text.data, length)) {
            assert_true(identifier_next(&followed, text.data, text.length));
            assert_memory_equal(&alone, &followed, offsetof(struct identifier, folded) + alone.length);
            for (uint32_t i = 0; i < alone.part_count; i++)
                assert_memory_equal(&alone.parts[i], &followed.parts[i],
                                    offsetof(struct identifier_part, folded_end) + 1);
        }
        assert_false(identifier_next(&followed, text.data, text.length));
        buffer_release(&text);
    }
}

SUITE(words_suite, cmocka_unit_test(an_identifier_reads_the_same_with_much_text_after_it),
      cmocka_unit_test(words_break_and_fold),
      cmocka_unit_test(the_quick_name_key_builder_agrees_with_the_general_rule),
      cmocka_unit_test(identifiers_break_where_name_keys_do),
      cmocka_unit_test(comments_and_strings_are_told_from_code))
