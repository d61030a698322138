/* Compares the segments that we write with those that FTS5 writes for the same tokens. */
#include "index/base/os/file.h"
#include "index/store/text/inverter.h"
#include "index/store/text/terms.h"
#include "index/store/text/tokenizer.h"
#include "tests/unit/unit.h"

enum { FILES = 90, COLUMNS = 2 };

static const unsigned columns[COLUMNS] = {COLUMN_CONTENTS, COLUMN_FIRST_KIND + KIND_OTHER};

/* Ids far apart have varints of several bytes. */
static int64_t id_of(int64_t file) {
    return file * file * file * file;
}

/* Some files are empty, and some have one word often enough to fill several leaves. Words of about eight
 * bytes test the edge of a machine word. */
static struct tokens make_tokens(int64_t file) {
    static const char *const pieces[] = {"a", "b", "é", "1234567", "_"};
    uint64_t seed = (uint64_t)file;
    struct tokens tokens = {0};
    for (size_t i = 0; i < COLUMNS; i++) {
        struct buffer *stream = &tokens.streams[columns[i]];
        for (uint32_t count = file % 7 ? random_below(&seed, file % 30 == 1 ? 30000 : 300) : 0; count;
             count--) {
            buffer_append_text(stream, i ? " v" : " a");
            for (uint32_t left = random_below(&seed, 3) ? 0 : random_below(&seed, 7); left; left--)
                buffer_append_text(stream, random_among(&seed, pieces));
            if (!i && !random_below(&seed, 4))
                buffer_format(stream, ",c%u", random_below(&seed, 50));
        }
    }
    return tokens;
}

static struct database *create_index(const char *folder, const char *name) {
    struct database *database = database_connect(folder, name, true);
    terms_register(database);
    terms_create(database);
    database_script(
        database,
        "PRAGMA synchronous = OFF; CREATE VIRTUAL TABLE instances USING fts5vocab(terms, instance)");
    return database;
}

static void add_to_both(struct inverter *inverter, struct database *theirs, int64_t file, bool deletes) {
    struct tokens tokens = make_tokens(file);
    database_run(theirs, "INSERT INTO terms (terms, rowid, contents, kind_other) VALUES (?, ?, ?, ?)", "titt",
                 deletes ? "delete" : NULL, id_of(file), buffer_text(&tokens.streams[columns[0]]),
                 buffer_text(&tokens.streams[columns[1]]));
    inverter_add(inverter, id_of(file), &tokens, deletes);
    tokens_release(&tokens);
}

/* Returns the number of occurrences. */
static size_t assert_same(struct database *ours, struct database *theirs) {
    const char *sql = "SELECT format('%s %d %s %d', term, doc, col, offset) FROM instances";
    sqlite3_stmt *found = database_query(ours, sql, ""), *expected = database_query(theirs, sql, "");
    size_t count = 0;
    for (; database_step(theirs, expected); count++) {
        assert_true(database_step(ours, found));
        assert_string_equal(database_text(found, 0), database_text(expected, 0));
    }
    assert_false(database_step(ours, found));
    database_script(ours, "INSERT INTO terms (terms) VALUES ('integrity-check')");
    assert_true(database_end(ours, &(struct error){0}) && database_end(theirs, &(struct error){0}));
    return count;
}

static void store(struct database *database, struct inverter *inverter) {
    struct leaves leaves = {0};
    inverter_finish(inverter, &leaves);
    database_begin(database, DATABASE_WRITE);
    leaves_store(database, &leaves);
    assert_true(database_end(database, &(struct error){0}));
    leaves_release(&leaves);
}

TEST(our_segments_hold_what_those_of_fts5_do_through_deletes_and_merges) {
    char folder[] = "/tmp/tagseek-test-XXXXXX";
    assert_non_null(mkdtemp(folder));
    struct database *ours = create_index(folder, "ours"), *theirs = create_index(folder, "theirs");
    struct word_counts words = {0};
    bool is_live[FILES + 1] = {0};
    uint64_t seed = 1;
    for (int64_t file = 1, batch = 1; file <= FILES; batch++) {
        struct inverter *inverter = inverter_create(&words);
        for (int64_t old = 1; old < file; old++) {
            if (is_live[old] && !random_below(&seed, 25)) {
                add_to_both(inverter, theirs, old, true);
                is_live[old] = false;
            }
        }
        for (uint32_t left = random_below(&seed, 12); left && file <= FILES; left--) {
            add_to_both(inverter, theirs, file, false);
            is_live[file++] = true;
        }
        store(ours, inverter);
        /* Merges of a page or two are left half done. */
        database_run(ours, "INSERT INTO terms (terms, rank) VALUES ('merge', ?)", "i",
                     (int64_t)(batch % 7 ? 1 : -2));
        if (batch % 5 == 0)
            assert_same(ours, theirs);
    }
    database_script(ours, "INSERT INTO terms (terms) VALUES ('optimize')");
    assert_true(assert_same(ours, theirs) > 20000);
    word_counts_release(&words);
    database_close(ours);
    database_close(theirs);
    folder_remove(folder);
}

TEST(segments_are_merged_before_their_ids_run_out) {
    char folder[] = "/tmp/tagseek-test-XXXXXX";
    assert_non_null(mkdtemp(folder));
    struct database *database = create_index(folder, "terms");
    struct word_counts words = {0};
    for (int64_t file = 1; file <= 450; file++) {
        struct inverter *inverter = inverter_create(&words);
        struct tokens tokens = {.streams[COLUMN_CONTENTS] = buffer_of(" aword")};
        inverter_add(inverter, file, &tokens, false);
        tokens_release(&tokens);
        store(database, inverter);
    }
    int64_t segments = database_ask(database, "SELECT count(DISTINCT segid) FROM terms_idx", "");
    assert_true(segments >= 1 && segments <= 200);
    assert_int_equal(database_ask(database, "SELECT count(*) FROM instances", ""), 450);
    word_counts_release(&words);
    database_close(database);
    folder_remove(folder);
}

TEST(the_words_of_tokens_are_those_of_the_identifiers) {
    struct buffer text =
        buffer_of("getIterator get_Item(x, 0x1f) /* naïve HTTPServer get */ \"_private aB_cD 9lives\"");
    struct word_counts found = {0}, expected = {0};
    struct symbols symbols = {0};
    vector_push(&symbols.list, (struct symbol){.name = "definedOnly", .container = ""});
    struct tokens tokens;
    tokens_make(&tokens, &(struct token_source){"file_name.c", "C", &text, .symbols = &symbols});
    struct inverter *inverter = inverter_create(&found);
    inverter_add(inverter, 1, &tokens, false);
    struct leaves leaves = {0};
    inverter_finish(inverter, &leaves);
    struct identifier identifier;
    for (identifier_rewind(&identifier); identifier_next(&identifier, text.data, text.length);)
        word_counts_collect(&expected, &identifier);
    assert_int_equal(found.table.count, expected.table.count);
    size_t position = 0;
    for (const struct word_count *word, *same; (word = table_next(&expected.table, &position));) {
        same = table_get(&found.table, word->word, word->length);
        assert_true(same && same->files == 1);
    }
    leaves_release(&leaves);
    tokens_release(&tokens);
    symbols_release(&symbols);
    word_counts_release(&found);
    word_counts_release(&expected);
    buffer_release(&text);
}

SUITE(inverter_suite, cmocka_unit_test(our_segments_hold_what_those_of_fts5_do_through_deletes_and_merges),
      cmocka_unit_test(segments_are_merged_before_their_ids_run_out),
      cmocka_unit_test(the_words_of_tokens_are_those_of_the_identifiers))
