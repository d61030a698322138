/* Compares our reading of the term index with FTS5's own. */
#include "index/base/os/file.h"
#include "index/base/strings.h"
#include "index/store/text/postings.h"
#include "index/store/text/terms.h"
#include "index/store/text/tokenizer.h"
#include "tests/unit/unit.h"

enum { FILES = 60 };

struct occurrence {
    int64_t file;
    token_position place;
};
typedef VECTOR(struct occurrence) occurrences;

struct fixture {
    struct database *database;
    bool is_live[FILES + 1];
    /* The state of the scan under way. */
    int64_t stride, file;
    occurrences found;
};

/* Appends a short word of few letters, so that words start alike. Some are common enough to fill several
 * leaves in one file. */
static void append_word(struct buffer *out, uint64_t *seed) {
    static const char *const letters[] = {"a", "b", "é", "z"};
    uint32_t longest = random_below(seed, 2) ? 1 : 7;
    for (uint32_t length = 1 + random_below(seed, longest); length; length--)
        buffer_append_text(out, longest == 1 ? "b" : random_among(seed, letters));
}

static void write_file(struct fixture *fixture, int64_t file, bool is_live) {
    uint64_t seed = (uint64_t)file;
    struct buffer streams[2] = {0};
    for (size_t column = 0; column < COUNT_OF(streams); column++) {
        for (uint32_t count = random_below(&seed, file % 15 || column ? 400 : 90000); count; count--) {
            buffer_append_text(&streams[column], column ? " k" : " a");
            append_word(&streams[column], &seed);
        }
    }
    /* Ids far apart have varints of several bytes. */
    database_run(fixture->database,
                 "INSERT INTO terms (terms, rowid, contents, kind_other) VALUES (?, ?, ?, ?)", "titt",
                 is_live ? NULL : "delete", file * file * file, buffer_text(&streams[0]),
                 buffer_text(&streams[1]));
    fixture->is_live[file] = is_live;
    buffer_release(&streams[0]);
    buffer_release(&streams[1]);
}

static bool accepts(void *context, int64_t id) {
    struct fixture *fixture = context;
    int64_t file = 1;
    while (file < FILES && file * file * file < id)
        file++;
    assert_int_equal(file * file * file, id);
    fixture->file = id;
    return fixture->is_live[file] && id % fixture->stride == 0;
}

static bool take(void *context, struct cursor list) {
    struct fixture *fixture = context;
    position_list positions = {0};
    token_position first;
    positions_read(list, &positions);
    assert_int_equal(positions_count(list, &first), positions.count);
    assert_true(positions.count && first == positions.items[0]);
    for (size_t i = 0; i < positions.count; i++)
        vector_push(&fixture->found, (struct occurrence){fixture->file, positions.items[i]});
    vector_release(&positions);
    return true;
}

static int compare_occurrences(const void *left, const void *right) {
    const struct occurrence *a = left, *b = right;
    return a->file != b->file ? ORDER(a->file, b->file) : ORDER(a->place, b->place);
}

/* Returns how many occurrences there are. */
static size_t check_token(struct fixture *fixture, const char *token, bool is_prefix) {
    struct postings postings;
    postings_open(&postings, fixture->database);
    postings_scan(&postings, token, is_prefix,
                  &(struct postings_visitor){accepts, take, fixture, NULL, NULL});
    postings_close(&postings);
    vector_sort(&fixture->found, compare_occurrences);
    char *last = string_format("%s%s", token, is_prefix ? "ÿ" : "");
    sqlite3_stmt *rows =
        database_query(fixture->database,
                       "SELECT doc, iif(col = 'contents', 0, ?), offset FROM instances WHERE term >= ? AND "
                       "term <= ? AND doc % ? = 0 "
                       "ORDER BY 1, 2, 3",
                       "itti", (int64_t)COLUMN_FIRST_KIND + KIND_OTHER, token, last, fixture->stride);
    size_t count = 0;
    for (; database_step(fixture->database, rows); count++) {
        assert_true(count < fixture->found.count);
        assert_int_equal(fixture->found.items[count].file, sqlite3_column_int64(rows, 0));
        assert_int_equal(fixture->found.items[count].place,
                         TOKEN_POSITION(sqlite3_column_int(rows, 1), (uint32_t)sqlite3_column_int(rows, 2)));
    }
    assert_false(database_failed(fixture->database));
    assert_int_equal(fixture->found.count, count);
    vector_release(&fixture->found);
    free(last);
    return count;
}

static size_t check_some_tokens(struct fixture *fixture, uint64_t *seed) {
    size_t count = 0;
    for (int i = 0; i < 12; i++) {
        struct buffer token = buffer_of(random_below(seed, 3) ? "a" : "k");
        for (uint32_t words = 1 + random_below(seed, 2); words; words--)
            append_word(&token, seed);
        fixture->stride = 1 + random_below(seed, 4);
        count += check_token(fixture, token.data, random_below(seed, 2));
        buffer_release(&token);
    }
    return count + check_token(fixture, "0", true) + check_token(fixture, "x", true);
}

/* Checks the prefixes of each term that opens a leaf: what precedes such a term may be many leaves back. */
static void check_leaf_edges(struct fixture *fixture) {
    string_list tokens = {0};
    sqlite3_stmt *rows = database_query(
        fixture->database,
        "SELECT DISTINCT substr(term, 2, length(term) - 2) FROM terms_idx WHERE length(term) > 4", "");
    while (database_step(fixture->database, rows))
        string_list_add(&tokens, database_text(rows, 0));
    for (size_t i = 0; i < tokens.count; i++)
        check_token(fixture, tokens.items[i], true);
    string_list_release(&tokens);
}

TEST(postings_are_those_of_fts5_through_deletes_and_half_done_merges) {
    char folder[] = "/tmp/tagseek-test-XXXXXX";
    assert_non_null(mkdtemp(folder));
    struct fixture fixture = {.database = database_connect(folder, "terms", true)};
    terms_register(fixture.database);
    terms_create(fixture.database);
    database_script(
        fixture.database,
        "PRAGMA synchronous = OFF; CREATE VIRTUAL TABLE instances USING fts5vocab(terms, instance)");
    uint64_t seed = 1;
    size_t count = 0;
    for (int64_t file = 1; file <= FILES; file++) {
        int64_t old = 1 + random_below(&seed, (size_t)file);
        write_file(&fixture, file, true);
        if (fixture.is_live[old] && !random_below(&seed, 4))
            write_file(&fixture, old, false);
        if (file % 3 == 0)
            database_run(fixture.database, "INSERT INTO terms (terms, rank) VALUES ('merge', ?)", "i",
                         (int64_t)(file % 18 ? 2 : -2));
        count += file % 6 ? 0 : check_some_tokens(&fixture, &seed);
        if (file % 6 == 0)
            check_leaf_edges(&fixture);
    }
    database_run(fixture.database, "INSERT INTO terms (terms) VALUES ('optimize')", "");
    fixture.stride = 1;
    assert_true(check_token(&fixture, "a", true) && check_token(&fixture, "kb", false));
    assert_true(count > 100000 && check_some_tokens(&fixture, &seed));
    database_close(fixture.database);
    folder_remove(folder);
}

static int compare_positions(const void *a, const void *b) {
    return ORDER(*(const token_position *)a, *(const token_position *)b);
}

TEST(positions_are_sorted_after_those_that_stay) {
    uint64_t seed = 2;
    position_list positions = {0}, expected = {0};
    for (int i = 0; i < 500; i++)
        vector_push(&expected, TOKEN_POSITION(random_below(&seed, 3) * (COLUMN_COUNT - 1) / 2,
                                              random_below(&seed, 1000)));
    vector_sort_unique(&expected, compare_positions);
    vector_push(&positions, TOKEN_POSITION(1, 5000));
    for (size_t i = expected.count; i-- > 0;)
        vector_push(&positions, expected.items[i]);
    positions_sort(&positions, 1);
    assert_true(positions.count == expected.count + 1 && positions.items[0] == TOKEN_POSITION(1, 5000));
    assert_memory_equal(positions.items + 1, expected.items, expected.count * sizeof(token_position));
    vector_release(&positions);
    vector_release(&expected);
}

TEST(kinds_have_tags_of_their_own_so_that_no_token_is_in_two_columns) {
    for (enum kind kind = 0; kind < KIND_COUNT; kind++)
        for (enum kind other = 0; other < kind; other++)
            assert_string_not_equal(kind_tag(kind), kind_tag(other));
}

SUITE(postings_suite, cmocka_unit_test(postings_are_those_of_fts5_through_deletes_and_half_done_merges),
      cmocka_unit_test(positions_are_sorted_after_those_that_stay),
      cmocka_unit_test(kinds_have_tags_of_their_own_so_that_no_token_is_in_two_columns))
