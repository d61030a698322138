/* Runs the unit tests: all of them or, with an argument, those that have it in their name. */
#include "index/base/strings.h"
#include "tests/unit/unit.h"

int main(int count, char **arguments) {
    int (*const suites[])(void) = {
        base_suite,  source_suite, words_suite,    tags_suite,     match_suite,      symbol_search_suite,
        query_suite, store_suite,  postings_suite, inverter_suite, protocol_suite,   regex_suite,
        prose_suite, lines_suite,  macros_suite,   cancel_suite,   text_search_suite};
    char *filter = string_format("*%s*", count > 1 ? arguments[1] : "");
    cmocka_set_test_filter(filter);
    int failures = 0;
    for (size_t i = 0; i < COUNT_OF(suites); i++)
        failures += suites[i]();
    free(filter);
    return failures != 0;
}
