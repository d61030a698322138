/* The first line is a pattern. The walk over a suffix array of the rest keeps every line that PCRE2 matches.
 */
#include "index/regex/regex.h"
#include "index/regex/narrow.h"
#include "index/store/regex/regex_builder.h"
#include "tests/fuzz/fuzz.h"

/* Each line is a file, and so a block. */
static struct regex_segment *segment_of(const char *text) {
    struct regex_builder builder = {0};
    for (int64_t id = 1; *text; id++, text = strchr(text, '\n') + 1) {
        struct buffer line = {0};
        buffer_append(&line, text, strcspn(text, "\n") + 1);
        regex_builder_add(&builder, id, syntax_of(NULL), &line);
        buffer_release(&line);
    }
    struct buffer segment_data = regex_builder_finish(&builder);
    return regex_segment_open(1, segment_data_adopt(&segment_data));
}

static void check(struct regex *regex, const struct buffer *text) {
    struct regex_segment *segment = segment_of(text->data + 1);
    struct route route =
        route_choose(regex_expression(regex), &(const struct suffixes *){&segment->suffixes}, 1);
    struct narrowing narrowing = narrow(&route, &segment->suffixes, 100000);
    uint64_t *kept = memory_allocate(segment->block_count / 64 + 1, sizeof *kept);
    for (size_t i = 0; i < narrowing.rows.count; i++)
        for (uint32_t row = narrowing.rows.items[i].first; row < narrowing.rows.items[i].end; row++)
            regex_segment_mark(segment, row, kept);
    for (uint32_t block = 0; block < segment->block_count; block++) {
        struct regex_reader line = {0};
        assert(regex_segment_read(segment, block, &line));
        assert((kept[block / 64] >> block % 64 & 1) || segment->blocks[block].unsorted ||
               regex_find(regex, line.text.data, line.text.length, 0, &(struct regex_match){0}) !=
                   REGEX_FOUND);
        buffer_release(&line.bytes);
    }
    free(kept);
    vector_release(&narrowing.rows);
    vector_release(&route.starts);
    regex_segment_drop(segment);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    struct buffer text = decoded(bytes, size);
    buffer_append_text(&text, "\nab a\tA1_ é語\n\n      a       b     \n");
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
