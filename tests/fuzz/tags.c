/* The input is ctags output, a form feed and a text. Whatever the output says, each symbol lies within the
 * text and can be stored. */
#include "index/analyze/ctags/tags.h"
#include "index/analyze/ctags/locate.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    char *output = memory_copy(bytes, size), *end = strchrnul(output, '\f');
    struct buffer text = decoded(end, size - (size_t)(end - output));
    struct symbols symbols = {0}, stored = {0};
    struct tag_reader reader = {.symbols = &symbols};
    *end = '\0';
    for (char *rest = output, *line; (line = strsep(&rest, "\n"));)
        tag_reader_add(&reader, line);
    locate_symbols(&symbols, &text, syntax_of(reader.language));
    for (size_t i = 0; i < symbols.list.count; i++) {
        const struct symbol *symbol = &symbols.list.items[i];
        assert(symbol->offset + symbol->span.length[ENCODING_UTF8] <= text.length);
        assert(utf8_valid_prefix(symbol->name, strlen(symbol->name)) == strlen(symbol->name));
    }
    struct buffer packed = symbols_pack(symbols.list.items, symbols.list.count);
    assert(symbols_unpack(&stored, packed.data, packed.length) && stored.list.count == symbols.list.count);
    buffer_release(&packed);
    symbols_release(&stored);
    symbols_release(&symbols);
    buffer_release(&text);
    free(output);
    return 0;
}
