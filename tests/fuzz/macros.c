/* Any text can be a C++ header, and a file that uses that header's macros. */
#include "index/analyze/macros/preprocess.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    struct buffer text = decoded(bytes, size), definitions = header_macros_extract(&text);
    struct macro_table *table = macro_table_create(1);
    macro_table_add(table, "a.h", &definitions);
    macro_table_add(table, "damaged.h", &text);
    struct preprocessed result;
    macro_names used = {0};
    header_macros_compare(&definitions, &text, &used);
    preprocess("C++", &text, &(struct macro_sources){"a.cc", table, NULL}, &result, &used);
    for (size_t i = 0; i < result.words.count; i++)
        assert(source_map_find(&result.map, result.words.items[i].offset) < text.length);
    preprocessed_release(&result);
    vector_release(&used);
    macro_table_drop(table);
    buffer_release(&definitions);
    buffer_release(&text);
    return 0;
}
