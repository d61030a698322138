#include "tests/unit/unit.h"

int main(void) {
    int (*const suites[])(void) = {base_suite,     source_suite,        words_suite, tags_suite,
                                   match_suite,    symbol_search_suite, query_suite, store_suite,
                                   postings_suite, protocol_suite,      regex_suite, prose_suite};
    int failures = 0;
    for (size_t i = 0; i < COUNT_OF(suites); i++)
        failures += suites[i]();
    return failures != 0;
}
