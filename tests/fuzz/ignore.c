/* The first line is a path, and the rest are rules. A last rule that keeps everything has the last word. */
#include "index/source/rules.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    struct arena arena = {0};
    char *path = arena_copy(&arena, (const char *)bytes, size), *text = strchrnul(path, '\n');
    const struct rules *rules = rules_parse(text, &arena);
    *text = '\0';
    /* A rule for a file holds for a folder of its name too. */
    assert(rules_judge(rules, path, false) == VERDICT_NONE || rules_judge(rules, path, true) != VERDICT_NONE);
    assert(rules_judge(rules_add(rules, "!*", 2, &arena), path, false) == VERDICT_KEEP);
    arena_release(&arena);
    return 0;
}
