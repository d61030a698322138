/* The first line is a pattern. The walk over a suffix array of the rest keeps every line that PCRE2 matches.
 */
#include "index/regex/regex.h"
#include "index/regex/narrow.h"
#include "tests/fuzz/fuzz.h"

enum { MOST_LINES = 64 };

static void check(struct regex *regex, const struct buffer *text) {
    struct labelled_stretch lines[MOST_LINES];
    size_t count = 0;
    for (const char *at = text->data + 1; *at; at = strchr(at, '\n') + 1, count++) {
        if (count == MOST_LINES || strcspn(at, "\n") > SUFFIXES_LONGEST_LINE)
            return;
        lines[count] = (struct labelled_stretch){(uint32_t)(at - text->data), (uint16_t)count};
    }
    struct buffer image = {0};
    struct suffixes suffixes;
    suffixes_build(&image, text, lines, count);
    struct cursor cursor = cursor_over(image.data, image.length);
    assert(suffixes_open(&suffixes, &cursor));
    struct route route = route_choose(regex_expression(regex), &(const struct suffixes *){&suffixes}, 1);
    struct narrowing narrowing = narrow(&route, &suffixes, 100000);
    bool kept[MOST_LINES] = {false};
    for (size_t i = 0; i < narrowing.rows.count; i++)
        for (uint32_t row = narrowing.rows.items[i].first; row < narrowing.rows.items[i].end; row++)
            kept[suffixes_label(&suffixes, row)] = true;
    for (size_t i = 0; i < count; i++) {
        const char *line = text->data + lines[i].start;
        assert(kept[i] ||
               regex_find(regex, line, strcspn(line, "\n") + 1, 0, &(struct regex_match){0}) != REGEX_FOUND);
    }
    vector_release(&narrowing.rows);
    vector_release(&route.starts);
    buffer_release(&image);
}

FUZZ(bytes, size) {
    struct buffer text = decoded(bytes, size);
    buffer_append_text(&text, "\nab a\tA1_ é語\n\n");
    char *pattern = memory_copy(text.data, strcspn(text.data, "\n"));
    buffer_splice(&text, 0, strlen(pattern), NULL, 0);
    struct regex *regex = regex_compile(pattern, &(size_t){0}, &(struct error){0});
    if (regex)
        check(regex, &text);
    regex_destroy(regex);
    free(pattern);
    buffer_release(&text);
    return 0;
}
