/* Any text can be tagged with any grammar, which the first byte chooses. */
#include "tagger/grammar.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const struct grammar *const grammars[] = {&javascript_grammar, &typescript_grammar, &tsx_grammar,
                                                     &java_grammar,       &csharp_grammar,     &php_grammar,
                                                     &python_grammar,     &ruby_grammar,       &rust_grammar};
    if (!size)
        return 0;
    struct buffer text = decoded(bytes + 1, size - 1), output = {0};
    grammar_tag(grammars[(uint8_t)(*bytes - '0') % COUNT_OF(grammars)], &text, &output);
    assert(!output.length || output.data[output.length - 1] == '\n');
    buffer_release(&output);
    buffer_release(&text);
    return 0;
}
