#include "index/query/symbol/match.h"
#include "tests/unit/unit.h"

static struct match match(const char *typed, const char *name) {
    struct pattern pattern;
    struct name_key name_key;
    pattern_init(&pattern, typed, strlen(typed));
    name_key_init(&name_key, name, strlen(name));
    struct match found = pattern_match(&pattern, name, strlen(name), &name_key, TIER_TYPO_WORD);
    return found.tier ? found : pattern_match_loosely(&pattern, &name_key);
}

TEST(each_tier_has_its_example) {
    const char *const examples[TIER_COUNT] = {
        [TIER_NONE] = "udp",
        [TIER_TYPO_WORD] = "cnonect",
        [TIER_TYPO_PREFIX] = "tpc_v4",
        [TIER_LOOSE] = "tcpv4cnnct",
        [TIER_GAPPED] = "tcpcon",
        [TIER_INNER_ABBREVIATION] = "vcon",
        [TIER_ANY_ORDER] = "conn tcp",
        [TIER_TYPO_NAME] = "tcp_v4_conect",
        [TIER_SUBSTRING] = "pv4c",
        [TIER_RUN_TOGETHER] = "tcpv4Con_nect",
        [TIER_LEADING_ABBREVIATION] = "tv4",
        [TIER_FULL_ABBREVIATION] = "tcv4con",
        [TIER_MID_WORD] = "nnec",
        [TIER_WORD] = "v4_con",
        [TIER_PERMUTATION] = "connect tcp v4",
        [TIER_LAST_WORDS] = "v4_connect",
        [TIER_PREFIX] = "tcpv4con",
        [TIER_SAME_LETTERS] = "tcpV4Connect",
        [TIER_CASELESS] = "TCP_V4_CONNECT",
        [TIER_IDENTICAL] = "tcp_v4_connect",
    };
    for (enum tier tier = 0; tier < TIER_COUNT; tier++)
        if (match(examples[tier], "tcp_v4_connect").tier != tier)
            fail_msg("%s is of tier %d, not %d", examples[tier], match(examples[tier], "tcp_v4_connect").tier,
                     tier);
}

TEST(a_hump_asks_for_a_word_and_a_capital_for_a_capital) {
    assert_true(match("gIt", "getIterator").tier > match("gIt", "big_item").tier);
    assert_true(match("gIt", "getIterator").tier > match("gIt", "git").tier);
    assert_true(match("gIt", "getIterator").agrees);
    assert_false(match("gIt", "get_iterator").agrees);
    assert_true(match("get", "GET_ITERATOR").agrees);
    assert_false(match("_get", "get_iterator").agrees);
}

TEST(each_word_is_used_once) {
    assert_int_equal(match("b a a", "a_b_a").tier, TIER_PERMUTATION);
    assert_int_equal(match("b a a", "a_b_cd").tier, TIER_NONE);
}

TEST(two_slips_are_too_many) {
    assert_int_equal(match("qeury_drivre", "query_driver").tier, TIER_NONE);
    assert_int_equal(match("ba", "ab").tier, TIER_NONE);
}

TEST(only_one_or_two_words_match_loosely) {
    assert_int_equal(match("get qryset", "get_queryset").tier, TIER_LOOSE);
    assert_int_equal(match("get qryset fltr", "get_queryset_filter").tier, TIER_NONE);
}

SUITE(match_suite, cmocka_unit_test(each_tier_has_its_example),
      cmocka_unit_test(a_hump_asks_for_a_word_and_a_capital_for_a_capital),
      cmocka_unit_test(each_word_is_used_once), cmocka_unit_test(two_slips_are_too_many),
      cmocka_unit_test(only_one_or_two_words_match_loosely))
