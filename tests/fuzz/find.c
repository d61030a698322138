/* Anything can be typed or pasted into the one box. */
#include "index/query/files/place_parser.h"
#include "index/query/find/find_query.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    struct buffer text = decoded(bytes, size);
    struct find_query query;
    find_query_parse(&query, text.data);
    find_query_release(&query);
    struct arena arena = {0};
    struct named_place places[MAX_PLACES];
    for (size_t count = places_parse(text.data, places, &arena); count--;)
        assert(strlen(places[count].before) <= text.length);
    places_parse_function(text.data, &arena);
    arena_release(&arena);
    buffer_release(&text);
    return 0;
}
