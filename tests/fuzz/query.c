/* A query is refused at a column, or prints back as one that means the same. */
#include "index/query/symbol/query.h"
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
    symbols.typos = TIER_NONE;
    symbol_query_match(&symbols, "tcp_v4Connect", strlen("tcp_v4Connect"), &name_key, query);
    free(twice);
    free(once);
    free(query);
    return 0;
}
