/* Any bytes decode to clean UTF-8, which every format of prose and every language's imports can be read from.
 */
#include "index/analyze/imports/modules.h"
#include "index/analyze/tokens.h"
#include "index/store/docs/chunks.h"
#include "tests/fuzz/fuzz.h"

static void read_as(const char *language, const struct buffer *text) {
    const struct prose_settings settings = {.enabled = true, .chunk_size = 10, .chunk_overlap = 3};
    struct prose prose = {0}, stored = {0};
    struct symbols symbols = {0};
    struct imports imports = {0};
    struct tokens tokens;
    modules_read("a/b", language, text, &symbols, &imports);
    bool is_prose = prose_render(&prose, language, text, &settings);
    chunk_list chunks = is_prose ? chunks_pack(&prose) : (chunk_list){0};
    assert(chunks_unpack(&chunks, &stored) && stored.text.length <= prose.text.length);
    assert(utf8_valid_prefix(buffer_text(&prose.text), prose.text.length) == prose.text.length);
    tokens_make(&tokens,
                &(struct token_source){"a", language, text, &symbols, .prose = is_prose ? &stored : NULL});
    tokens_release(&tokens);
    chunks_release(&chunks);
    prose_release(&stored);
    prose_release(&prose);
    imports_release(&imports);
    symbols_release(&symbols);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char *const languages[] = {"Text", "Markdown", "ReStructuredText", "Man", "HTML", "XML",
                                            "C",    "Python",   "TypeScript",       "Go",  "Java", "Rust"};
    if (!size)
        return 0;
    decode_is_binary((const char *)bytes + 1, size - 1);
    struct buffer text = decoded(bytes + 1, size - 1);
    assert(strcspn(text.data, "\r") == text.length &&
           utf8_valid_prefix(text.data, text.length) == text.length);
    read_as(languages[*bytes % COUNT_OF(languages)], &text);
    buffer_release(&text);
    return 0;
}
