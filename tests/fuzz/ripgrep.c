/* The first line is a pattern of ripgrep's. The fast search of the rest finds the lines that match one by
 * one. */
#include "server/rg/match/matcher.h"
#include "tests/fuzz/fuzz.h"

static void check(struct pattern *pattern, struct slice text) {
    struct matcher fast, slow;
    matcher_init(&fast, pattern);
    matcher_init(&slow, pattern);
    struct slice found = {text.start, text.start};
    bool has_found = matcher_find_line(&fast, text, &found);
    for (struct slice line = {.end = text.start}; line.end < text.end && !fast.gave_up && !slow.gave_up;) {
        const char *newline = memchr(line.end, '\n', (size_t)(text.end - line.end));
        line = (struct slice){line.end, newline ? newline + 1 : text.end};
        struct subject subject = subject_of_line(&slow, line);
        subject.is_ascii = false;
        bool matches = matcher_find(&slow, subject, line.start, &(struct slice){0});
        assert(slow.gave_up || matches == (has_found && found.start == line.start));
        if (matches)
            has_found = matcher_find_line(&fast, (struct slice){line.end, text.end}, &found);
    }
    matcher_release(&fast);
    matcher_release(&slow);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    enum { MAX_SIZE = 300 };
    struct buffer text = decoded(bytes, MINIMUM(size, (size_t)MAX_SIZE));
    char *first = memory_copy(text.data, strcspn(text.data, "\n"));
    buffer_append_text(&text, "\nab a\tA1_ é語\n\nfoo(bar);\n");
    struct rg_flags flags = {.patterns = {&(struct rg_item){"regexp", first}, 1, 1},
                             .letter_case = (int64_t)(size % 3),
                             .boundary = (int64_t)(size / 3 % 3)};
    struct pattern pattern;
    if (pattern_compile(&pattern, &flags, &(struct error){0}))
        check(&pattern, (struct slice){text.data + strlen(first) + 1, text.data + text.length});
    pattern_release(&pattern);
    free(first);
    buffer_release(&text);
    return 0;
}
