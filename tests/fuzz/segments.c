/* The input is a list of changes to a good symbol or regex segment, which is then opened and searched. */
#include "index/query/symbol/search.h"
#include "index/regex/narrow.h"
#include "index/regex/regex.h"
#include "index/store/regex/regex_builder.h"
#include "index/store/regex/regex_segment.h"
#include "index/store/symbols/segment_builder.h"
#include "tests/fuzz/fuzz.h"

static struct buffer make_symbols(void) {
    static const char *const names[] = {"a", "tcp_v4_connect", "tcpClose", "_Été", "operator=="};
    struct symbols symbols = {0};
    for (size_t i = 0; i < 40; i++)
        vector_push(&symbols.list, (struct symbol){names[i % COUNT_OF(names)], i % 3 ? "" : "ns::C",
                                                   .kind = i % 2 ? KIND_CLASS : KIND_FUNCTION});
    struct segment_builder *builder = segment_builder_create();
    segment_builder_add(builder, "a/b.c", "C", FILE_CLASS_SOURCE, &symbols);
    symbols_release(&symbols);
    return segment_builder_finish(builder);
}

static struct buffer make_regex(void) {
    struct regex_builder builder = {0};
    struct buffer text = {0};
    for (int i = 0; i < 150; i++)
        buffer_format(&text, "int é%d;\n", i * i);
    regex_builder_add(&builder, 1, syntax_of("C"), &text);
    buffer_release(&text);
    return regex_builder_finish(&builder);
}

static void search_symbols_in(struct segment_data segment_data) {
    static const char *const queries[] = {"", "tcp", "C::a", "tv4c", "conect"};
    struct segment *segment = segment_open(segment_data);
    struct boosts boosts = boosts_default();
    if (!segment)
        return;
    uint64_t *dead = bitset_create(segment->file_count);
    struct searched_segment searched = {{segment, dead, false},
                                        0,
                                        &boosts,
                                        &(struct prior_table){&(uint64_t){0}, 1},
                                        .context = &(struct user_context){0}};
    struct buffer impacts = {0};
    impacts_write(&impacts, segment, searched.priors);
    struct cursor cursor = cursor_over(impacts.data, impacts.length);
    impacts_read(&searched.impacts, &cursor);
    for (size_t i = 0; i < COUNT_OF(queries); i++) {
        struct symbol_hits hits = {0};
        symbol_search(&(struct searched_segments){.list = {&searched, 1, 1}}, queries[i],
                      (struct symbol_search_options){5, .highlights = true}, &hits);
        symbol_hits_release(&hits);
    }
    buffer_release(&impacts);
    free(dead);
    segment_drop(segment);
}

static void search_lines_in(struct segment_data segment_data) {
    static struct regex *regex;
    regex = regex ? regex : regex_compile("\\w[1-4]+9;$", &(size_t){0}, &(struct error){0});
    struct regex_segment *segment = regex_segment_open(1, segment_data);
    if (!segment)
        return;
    struct route route =
        route_choose(regex_expression(regex), &(const struct suffixes *){&segment->suffixes}, 1);
    struct narrowing narrowing = narrow(&route, &segment->suffixes, 10000);
    uint64_t *blocks = memory_allocate(segment->block_count / 64 + 1, sizeof *blocks);
    for (size_t i = 0; i < MINIMUM(narrowing.rows.count, (size_t)4); i++)
        regex_segment_mark(segment, narrowing.rows.items[i].first, blocks);
    struct regex_reader reader = {0};
    for (uint32_t block = 0; block < segment->block_count; block++)
        regex_segment_read(segment, block, &reader);
    buffer_release(&reader.bytes);
    free(blocks);
    vector_release(&narrowing.rows);
    vector_release(&route.starts);
    regex_segment_drop(segment);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static struct buffer good[2];
    if (!good[0].length) {
        good[0] = make_symbols();
        good[1] = make_regex();
    }
    for (size_t sort = 0; sort < COUNT_OF(good); sort++) {
        struct buffer segment_data = {0};
        buffer_append(&segment_data, good[sort].data, good[sort].length);
        /* Places count from the start or from the end, since the middle is mostly signatures. */
        for (size_t at = 0; at + 3 <= size; at += 3) {
            size_t place = (size_t)(bytes[at] << 7 | bytes[at + 1] >> 1) % segment_data.length;
            segment_data.data[bytes[at + 1] & 1 ? segment_data.length - 1 - place : place] =
                (char)bytes[at + 2];
        }
        (sort ? search_lines_in : search_symbols_in)(segment_data_adopt(&segment_data));
    }
    return 0;
}
