/* Cancels each kind of query at many points. Work is counted in the rows that SQLite returns, and not in
 * time: a hook on every connection raises the flag at a chosen row. */
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/regex/regex.h"
#include "index/tagseek.h"
#include "tests/unit/unit.h"

#include <poll.h>
#include <sqlite3.h>

enum { FILES = 40, WORDS = 1500 };

static atomic_bool cancel, is_counting;
static atomic_long rows, last_row;
static pthread_t querying_thread;

static int count_row(unsigned type, void *context, void *statement, void *detail) {
    (void)type, (void)context, (void)statement, (void)detail;
    if (is_counting && pthread_equal(pthread_self(), querying_thread) && ++rows == last_row)
        cancel = true;
    return 0;
}

static int hook_connection(sqlite3 *connection, char **message, const void *routines) {
    (void)message, (void)routines;
    return sqlite3_trace_v2(connection, SQLITE_TRACE_ROW, count_row, NULL);
}

static void ignore_result(void *context, const struct text_result *result) {
    (void)context, (void)result;
}

static bool ignore_file(void *context, const struct grep_file *file) {
    (void)context, (void)file;
    return true;
}

static bool run_search(const struct source *source, const char *query, struct error *error) {
    struct text_summary summary;
    bool done = search_text(&(struct text_request){source, 1, query, .lines_per_file = 1, .cancel = &cancel,
                                                   .deliver = ignore_result},
                            &summary, error);
    text_summary_release(&summary);
    return done;
}

static bool run_grep(const struct source *source, const char *query, struct error *error) {
    struct grep_summary summary;
    bool done = search_grep(&(struct grep_request){source,
                                                   1,
                                                   {(char *[]){(char *)query}, 1, 1},
                                                   .after = 1,
                                                   .cancel = &cancel,
                                                   .deliver = ignore_file},
                            &summary, error);
    grep_summary_release(&summary);
    return done;
}

static bool run_symbols(const struct source *source, const char *query, struct error *error) {
    struct symbol_hits hits = {0};
    bool done = search_symbols(&(struct symbol_request){source, 1, query, .cancel = &cancel}, &hits, error);
    symbol_hits_release(&hits);
    return done;
}

static bool run_find(const struct source *source, const char *query, struct error *error) {
    struct find_items items;
    bool done = search_all(&(struct find_request){source, 1, query, .cancel = &cancel}, &items, error);
    find_items_release(&items);
    return done;
}

static bool run_references(const struct source *source, const char *query, struct error *error) {
    struct locations found;
    bool done = find_references(&(struct navigation_request){source, 1, .name = query, .cancel = &cancel},
                                &found, error);
    locations_release(&found);
    return done;
}

static bool run_dependencies(const struct source *source, const char *query, struct error *error) {
    struct dependencies found;
    bool done = find_dependencies(&(struct dependency_request){source, query, true, true, false, &cancel},
                                  &found, error);
    dependencies_release(&found);
    return done;
}

static void write_files(const char *root) {
    assert_true(folder_create(root, &(struct error){0}));
    for (int file = 0; file < FILES; file++) {
        struct buffer text = {0};
        buffer_format(&text, "#include \"0.h\"\nint shared(void);\nint own_%d = shared();\n", file);
        for (int word = 0; word < WORDS; word++)
            buffer_format(&text, "// word%d common text\n", word);
        char *path = string_format("%s/%d.h", root, file);
        assert_true(file_write(path, text.data, text.length, &(struct error){0}));
        free(path);
        buffer_release(&text);
    }
}

TEST(no_query_reads_on_after_a_cancel) {
    static const struct {
        bool (*run)(const struct source *source, const char *query, struct error *error);
        const char *query;
    } cases[] = {{run_search, "word*"},
                 {run_search, "\"common text\""},
                 {run_search, "/comm.n/ in:comment"},
                 {run_search, "wrod12~"},
                 {run_grep, "common"},
                 {run_symbols, "own"},
                 {run_find, "common text"},
                 {run_references, "shared"},
                 {run_dependencies, "0.h"}};
    char folder[] = "/tmp/tagseek-test-XXXXXX";
    struct error error;
    assert_non_null(mkdtemp(folder));
    char *root = path_join(folder, "root"), *index_folder = path_join(folder, "index");
    write_files(root);
    querying_thread = pthread_self();
    sqlite3_auto_extension((void (*)(void))hook_connection);
    struct index_settings settings = index_settings_default();
    settings.preparing.log_size = 0;
    struct engine *engine = engine_create(index_folder, NULL, &(struct engine_observer){0}, &error);
    struct source source = {
        .workspace = workspace_open(engine, root, &settings, &(struct workspace_observer){0}, &error),
        .boosts = boosts_default()};
    for (uint64_t ticket = workspace_ticket(source.workspace);
         workspace_progress(source.workspace).finished < ticket;)
        poll(NULL, 0, 1);
    is_counting = true;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        size_t cancelled = 0;
        for (long row = 1;; row += 1 + row / 3, cancelled++) {
            /* A first run fills the caches and opens the connection. */
            last_row = 0;
            cancel = false;
            assert_true(row > 1 || cases[i].run(&source, cases[i].query, &error));
            last_row = row;
            rows = 0;
            bool done = cases[i].run(&source, cases[i].query, &error);
            assert_int_equal(done, !cancel);
            if (done)
                break;
            assert_int_equal(error.code, ERROR_CANCELLED);
            /* Opening a snapshot, which reads a row for each segment, is not interrupted. */
            assert_true(rows >= row && rows <= MAXIMUM(row, 8));
        }
        assert_true(cancelled >= 2);
    }
    is_counting = false;
    workspace_close(source.workspace);
    engine_destroy(engine);
    sqlite3_cancel_auto_extension((void (*)(void))hook_connection);
    folder_remove(folder);
    free(root);
    free(index_folder);
}

/* Each text has a match at its end, which takes much work to reach: by backtracking from one place, or from
 * every place in the shortest line that is always taken for a long one. */
TEST(a_costly_regex_stops_within_its_text) {
    static const struct {
        const char *pattern;
        size_t letters;
    } cases[] = {{"(a|aa)+\\d", 25}, {"a\\w{0,20}\\d", 512 * 1024}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer text = {0};
        while (text.length < cases[i].letters)
            buffer_append_byte(&text, 'a');
        buffer_append_text(&text, " a1");
        struct regex *regex = regex_compile(cases[i].pattern, &(size_t){0}, &(struct error){0});
        struct regex_match match;
        regex_cancel_on(regex, &cancel, text.data, text.length);
        cancel = false;
        assert_int_equal(regex_find(regex, text.data, text.length, 0, &match), REGEX_FOUND);
        assert_int_equal(match.end, text.length);
        cancel = true;
        assert_int_equal(regex_find(regex, text.data, text.length, 0, &match), REGEX_TOO_COSTLY);
        regex_destroy(regex);
        buffer_release(&text);
    }
}

SUITE(cancel_suite, cmocka_unit_test(no_query_reads_on_after_a_cancel),
      cmocka_unit_test(a_costly_regex_stops_within_its_text))
