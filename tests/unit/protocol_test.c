#include "index/base/strings.h"
#include "protocol/framing.h"
#include "protocol/lsp.h"
#include "protocol/uri.h"
#include "tests/unit/unit.h"

/* Appends each body, or "!" for a refusal, with a semicolon. */
static void drain(struct frame_reader *reader, struct buffer *log) {
    const char *body;
    size_t length;
    struct error error;
    for (enum frame_outcome outcome;
         (outcome = frame_reader_next(reader, &body, &length, &error)) != FRAME_INCOMPLETE;)
        buffer_format(log, "%.*s;", outcome == FRAME_READY ? (int)length : 1,
                      outcome == FRAME_READY ? body : "!");
}

TEST(frames_do_not_depend_on_how_the_bytes_arrive) {
    const char *stream =
        "Content-Length: 3\r\n\r\none\r\nX: y\r\ncontent-length:3\r\n\r\ntwo"
        "Content-Length: 1x\r\n\r\njunkContent-Length: 0\n\nContent-Length: 4\r\n\r\n\r\n\r\n";
    uint64_t seed = 9;
    for (int round = 0; round < 500; round++) {
        struct frame_reader reader = {0};
        struct buffer log = {0};
        for (size_t at = 0, size; stream[at]; at += size) {
            size = strnlen(stream + at, 1 + random_below(&seed, 30));
            frame_reader_feed(&reader, stream + at, size);
            drain(&reader, &log);
        }
        assert_string_equal(buffer_text(&log), "one;two;!;;\r\n\r\n;");
        buffer_release(&log);
        frame_reader_release(&reader);
    }
}

TEST(a_frame_that_is_too_large_is_passed_over_and_not_kept) {
    enum { CHUNK = 1 << 20, CHUNKS = FRAME_SIZE_LIMIT / CHUNK + 1 };
    struct frame_reader reader = {0};
    struct buffer log = {0};
    char *header = string_format("Content-Length: %d\r\n\r\n", CHUNK * CHUNKS),
         *chunk = memory_allocate(CHUNK, 1);
    frame_reader_feed(&reader, header, strlen(header));
    for (int i = 0; i < CHUNKS; i++) {
        drain(&reader, &log);
        frame_reader_feed(&reader, chunk, CHUNK);
    }
    frame_reader_feed(&reader, "Content-Length: 1\r\n\r\nx", 22);
    drain(&reader, &log);
    assert_string_equal(buffer_text(&log), "!;x;");
    assert_true(reader.received.capacity < CHUNK);
    buffer_release(&log);
    frame_reader_release(&reader);
    free(header);
    free(chunk);
}

TEST(uris_become_paths_and_back) {
    const char *const cases[][2] = {
        {"file:///a%20b/%c3%A9%231.c", "/a b/é#1.c"},
        {"FILE://localhost/a/../b/", "/b"},
        {"file:/a/100%", "/a/100%"},
        {"file://host/a", NULL},
        {"file:///a%00b", NULL},
        {"untitled:1", NULL},
        {"file://", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *path = uri_to_path(cases[i][0]);
        if (!string_equal(path, cases[i][1]))
            fail_msg("%s", cases[i][0]);
        free(path);
    }
    for (int byte = 1; byte < 256; byte++) {
        char path[] = {'/', 'a', (char)byte, 'b', 0}, *uri = uri_join(NULL, path), *back = uri_to_path(uri);
        assert_string_equal(back, path);
        free(uri);
        free(back);
    }
}

TEST(changes_are_applied_and_clamped) {
    const struct {
        int line, character, end_line, end_character;
        const char *expected;
    } cases[] = {
        {0, 1, 0, 3, "a*b\r\nc\rd"},  {0, 99, 1, 0, "a🚀b*c\rd"}, {1, 1, 2, 0, "a🚀b\r\nc*d"},
        {9, 9, 9, 9, "a🚀b\r\nc\rd*"}, {1, 0, 0, 0, NULL},        {-1, 0, 0, 0, NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer text = buffer_of("a🚀b\r\nc\rd");
        json_t *change = json_pack("{ss s{s{si si} s{si si}}}", "text", "*", "range", "start", "line",
                                   cases[i].line, "character", cases[i].character, "end", "line",
                                   cases[i].end_line, "character", cases[i].end_character);
        assert_int_equal(lsp_apply_change(&text, change, ENCODING_UTF16, &(struct error){0}),
                         cases[i].expected != NULL);
        assert_string_equal(text.data, cases[i].expected ? cases[i].expected : "a🚀b\r\nc\rd");
        json_decref(change);
        buffer_release(&text);
    }
}

TEST(lone_surrogates_are_replaced_and_pairs_are_kept) {
    const char *body = "{\"jsonrpc\":\"2.0\",\"method\":\"\\ud83d \\ud83d\\ude80 \\\\ud83d \\ude80\xff\"}";
    struct rpc_message message;
    rpc_parse(&message, body, strlen(body));
    assert_int_equal(message.type, RPC_NOTIFICATION);
    assert_string_equal(message.method, UTF8_REPLACEMENT " 🚀 \\ud83d " UTF8_REPLACEMENT UTF8_REPLACEMENT);
    json_decref(message.json);
}

SUITE(protocol_suite, cmocka_unit_test(frames_do_not_depend_on_how_the_bytes_arrive),
      cmocka_unit_test(a_frame_that_is_too_large_is_passed_over_and_not_kept),
      cmocka_unit_test(uris_become_paths_and_back), cmocka_unit_test(changes_are_applied_and_clamped),
      cmocka_unit_test(lone_surrogates_are_replaced_and_pairs_are_kept))
