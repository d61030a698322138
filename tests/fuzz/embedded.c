/* Any text is a notebook or a component whose code keeps its places in the file. */
#include "index/analyze/embedded/notebook.h"
#include "index/analyze/embedded/scripts.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char *const components[] = {"Vue", "Svelte", "Astro"};
    struct buffer text = decoded(bytes, size), code = {0}, mask = {0};
    source_map map = {0};
    char language[NOTEBOOK_LANGUAGE_SIZE];
    notebook_code(&text, &code, &map, language);
    for (size_t i = 0; i < code.length; i++)
        assert(source_map_find(&map, i) <= text.length);
    notebook_mask(&text, &mask, language);
    assert(mask.length == text.length);
    for (size_t i = 0; i < COUNT_OF(components); i++) {
        buffer_resize(&code, 0);
        scripts_extract(components[i], &text, &code);
        assert(code.length == text.length);
    }
    vector_release(&map);
    buffer_release(&mask);
    buffer_release(&code);
    buffer_release(&text);
    return 0;
}
