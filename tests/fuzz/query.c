/* A query is refused at a column, or prints back as one that means the same. */
#include "index/query/symbol/match_signal.h"
#include "index/query/syntax/tree.h"
#include "tests/fuzz/fuzz.h"

/* Parses a query and prints it back; NULL if the query is refused. */
static char *reprint(const char *query) {
    struct query_tree tree;
    struct error error = {0};
    struct buffer printed = {0};
    if (tree_parse(&tree, query, &error))
        node_print(&printed, tree.root);
    else
        assert(error.code == ERROR_INVALID && error.column);
    tree_release(&tree);
    return printed.data;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static struct symbol_query symbols;
    char *query = memory_copy(bytes, size), *once = reprint(query), *twice = once ? reprint(once) : NULL;
    /* The groups and operators that printing adds can take it beyond a limit. */
    assert(!once || string_equal(once, twice) || (!twice && strlen(once) > 256));
    symbol_query_parse(&symbols, query);
    struct name_key name_key;
    name_key_init(&name_key, "tcp_v4Connect", strlen("tcp_v4Connect"));
    struct leniency leniency = {.typos = TIER_TYPO_WORD};
    struct entry entry = {"tcp_v4Connect", query, strlen("tcp_v4Connect"), &name_key, KIND_FUNCTION};
    struct entry_match match;
    if (file_filters_accept(&symbols.filters, "net/tcp.c", "C") &&
        match_entry(&symbols, leniency, &entry, 0, &match)) {
        struct reading_match best = match_occurrence(
            &match, leniency, &entry,
            &(struct entry_place){"net/tcp.c", &(struct file_summary){.path_words = UINT64_MAX}, false, 0});
        if (best.tier)
            pattern_locate(&best.reading->pattern, &name_key, best.tier);
    }
    symbol_query_release(&symbols);
    free(twice);
    free(once);
    free(query);
    return 0;
}
