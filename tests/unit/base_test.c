/* Tests the containers and encodings of index/base, mostly against naive versions on seeded random input. */
#include "index/base/bitset.h"
#include "index/base/compress.h"
#include "index/base/os/path.h"
#include "index/base/string_sort.h"
#include "index/base/strings.h"
#include "index/base/table.h"
#include "index/base/top_k.h"
#include "index/base/utf8.h"
#include "tests/unit/unit.h"

TEST(a_table_agrees_with_an_array) {
    enum { KEYS = 300 };
    uint32_t keys[KEYS];
    void *expected[KEYS] = {0};
    struct table table = {0};
    uint64_t seed = 1;
    for (uint32_t i = 0; i < KEYS; i++)
        keys[i] = i;
    for (int step = 0; step < 50000; step++) {
        uint32_t i = random_below(&seed, KEYS), other = random_below(&seed, KEYS);
        void *value = random_below(&seed, 2) ? &keys[other] : NULL;
        assert_ptr_equal(value ? table_put(&table, &keys[i], sizeof i, value)
                               : table_remove(&table, &i, sizeof i),
                         expected[i]);
        expected[i] = value;
        assert_ptr_equal(table_get(&table, &other, sizeof other), expected[other]);
    }
    table_release(&table);
}

TEST(varints_come_back_and_a_cursor_stops_at_the_end) {
    const uint64_t numbers[] = {0, 127, 128, 1 << 21, UINT64_MAX};
    struct buffer bytes = {0};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        buffer_append_varint(&bytes, numbers[i]);
    struct cursor cursor = cursor_over(bytes.data, bytes.length), short_one = cursor_over(bytes.data + 2, 1);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        assert_int_equal(cursor_varint(&cursor), numbers[i]);
    assert_false(cursor.failed);
    assert_null(cursor_bytes(&cursor, 1));
    cursor_varint(&short_one);
    assert_true(cursor.failed && short_one.failed);
    buffer_release(&bytes);
}

TEST(damage_to_a_compressed_record_is_noticed) {
    struct buffer plain = buffer_of("a record, a record, a record"), packed = compress_bytes(&plain),
                  back = {0};
    assert_true(compress_expand(&back, packed.data, packed.length));
    assert_string_equal(back.data, plain.data);
    packed.data[packed.length / 2] ^= 1;
    assert_false(compress_expand(&back, packed.data, packed.length));
    assert_int_equal(back.length, plain.length);
    buffer_release(&plain);
    buffer_release(&packed);
    buffer_release(&back);
}

TEST(paths_are_normalized_and_compared_by_whole_names) {
    const char *const cases[][2] = {
        {"/a//b/./c/", "/a/b/c"}, {"/a/../../b", "/b"}, {"/a/..", "/"}, {"/a/...", "/a/..."}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *path = string_copy(cases[i][0]);
        path_normalize(path);
        assert_string_equal(path, cases[i][1]);
        free(path);
    }
    assert_string_equal(path_below("/a", "/a/b"), "b");
    assert_string_equal(path_below("/", "/a"), "a");
    assert_string_equal(path_below("a", "a"), "");
    assert_null(path_below("/a", "/ab"));
}

TEST(units_are_counted_in_each_encoding) {
    const char *text = "aé🚀b";
    uint32_t units[ENCODING_COUNT] = {0};
    utf8_count(text, strlen(text), units);
    assert_memory_equal(units, ((uint32_t[]){8, 5, 4}), sizeof units);
    assert_int_equal(utf8_advance(text, 8, 3, ENCODING_UTF16), 3);
    assert_int_equal(utf8_advance(text, 8, 4, ENCODING_UTF16), 7);
    assert_int_equal(utf8_advance(text, 8, 99, ENCODING_UTF32), 8);
    assert_int_equal(utf8_valid_prefix("ab\xed\xa0\x80", 5), 2);
}

TEST(wide_scans_agree_with_a_loop_over_bytes) {
    uint64_t seed = 1;
    for (int round = 0; round < 2000; round++) {
        char text[700];
        size_t length = random_below(&seed, sizeof text), ends = 0, ascii = length, rarity = 1 + round % 9;
        for (size_t i = length; i-- > 0;) {
            text[i] = (char)(!random_below(&seed, 300) ? 0x8a : random_below(&seed, rarity) ? 'a' : '\n');
            ends += text[i] == '\n';
            ascii = text[i] & 0x80 ? i : ascii;
        }
        assert_int_equal(count_line_ends(text, length), ends);
        assert_int_equal(utf8_ascii_prefix(text, length), ascii);
    }
}

TEST(a_bitset_agrees_with_an_array_of_flags) {
    enum { MAX_SIZE = 260 };
    uint64_t seed = 1;
    assert_int_equal(bitset_words(0), 0);
    for (size_t size = 1; size <= MAX_SIZE; size++) {
        bool flags[MAX_SIZE] = {0};
        uint64_t *set = bitset_create(size);
        assert_int_equal(bitset_words(size), (size + 63) / 64);
        /* Sparse sets make bitset_next() cross empty words. */
        for (size_t step = 0, rarity = 2 + random_below(&seed, 60); step < 300; step++) {
            size_t changed = random_below(&seed, size), other = random_below(&seed, size);
            flags[changed] = !random_below(&seed, rarity);
            (flags[changed] ? bitset_add : bitset_remove)(set, changed);
            assert_int_equal(bitset_has(set, changed), flags[changed]);
            assert_int_equal(bitset_has(set, other), flags[other]);
            size_t end = random_below(&seed, size + 1), from = random_below(&seed, end + 1), next = from;
            while (next < end && !flags[next])
                next++;
            assert_int_equal(bitset_next(set, from, end), next);
        }
        free(set);
    }
}

/* `check` is a function of `rank`, and shows whether an item was copied whole. */
struct ranked {
    uint32_t rank, check[2];
};

static int compare_ranks(const void *a, const void *b) {
    return ORDER(((const struct ranked *)a)->rank, ((const struct ranked *)b)->rank);
}

TEST(a_top_k_heap_agrees_with_sorting_everything) {
    enum { MAX_ITEMS = 60 };
    uint64_t seed = 1;
    for (size_t limit = 0; limit <= 20; limit++) {
        /* One heap serves every round, since a released heap can be used again. */
        struct top_k top = top_k_create(limit, sizeof(struct ranked), compare_ranks);
        for (int round = 0; round < 50; round++) {
            struct ranked all[MAX_ITEMS];
            size_t count = random_below(&seed, MAX_ITEMS), ranks = 1 + random_below(&seed, 100);
            for (size_t i = 0; i < count; i++) {
                uint32_t rank = random_below(&seed, ranks);
                const struct ranked *worst = top_k_worst(&top);
                bool is_full = limit && i >= limit;
                assert_true(is_full ? worst && worst->rank == all[limit - 1].rank : !worst);
                all[i] = (struct ranked){rank, {rank + 1, ~rank}};
                assert_int_equal(top_k_offer(&top, &all[i]), !is_full || rank < all[limit - 1].rank);
                qsort(all, i + 1, sizeof *all, compare_ranks);
            }
            top_k_sort(&top);
            assert_int_equal(top.count, limit ? MINIMUM(limit, count) : count);
            if (top.count)
                assert_memory_equal(top.items, all, top.count * sizeof *all);
            top_k_release(&top);
        }
    }
}

TEST(sorted_strings_are_in_order_and_keep_their_values) {
    enum { COUNT = 3000, LONGEST = 27 };
    static char texts[COUNT][LONGEST + 1];
    static struct sort_entry entries[COUNT];
    uint64_t seed = 8;
    for (uint32_t i = 0; i < COUNT; i++) {
        uint32_t length = random_below(&seed, LONGEST + 1);
        for (uint32_t at = 0; at < length; at++)
            texts[i][at] = random_below(&seed, 9) ? '\xff' : 'a';
        entries[i] = (struct sort_entry){texts[i], length, i, 0};
    }
    string_sort(entries, COUNT);
    bool seen[COUNT] = {0};
    for (size_t i = 0; i < COUNT; i++) {
        assert_true(entries[i].text == texts[entries[i].value] && !seen[entries[i].value]);
        assert_true(!i || strcmp(entries[i - 1].text, entries[i].text) <= 0);
        seen[entries[i].value] = true;
    }
}

SUITE(base_suite, cmocka_unit_test(sorted_strings_are_in_order_and_keep_their_values),
      cmocka_unit_test(a_bitset_agrees_with_an_array_of_flags),
      cmocka_unit_test(a_top_k_heap_agrees_with_sorting_everything),
      cmocka_unit_test(wide_scans_agree_with_a_loop_over_bytes),
      cmocka_unit_test(a_table_agrees_with_an_array),
      cmocka_unit_test(varints_come_back_and_a_cursor_stops_at_the_end),
      cmocka_unit_test(damage_to_a_compressed_record_is_noticed),
      cmocka_unit_test(paths_are_normalized_and_compared_by_whole_names),
      cmocka_unit_test(units_are_counted_in_each_encoding))
