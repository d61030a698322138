/* The input is a list of changes to the rows of a good term index, which is then read. */
#include "index/store/text/postings.h"
#include "index/store/text/terms.h"
#include "index/store/text/tokenizer.h"
#include "tests/fuzz/fuzz.h"

static struct database *make_index(void) {
    static struct database database = {.folder = "", .path = ""};
    sqlite3_open(":memory:", &database.connection);
    terms_register(&database);
    terms_create(&database);
    database_script(
        &database,
        "INSERT INTO terms (terms, rank) VALUES ('pgsz', 40);"
        "INSERT INTO terms (rowid, contents, kind_class) "
        "  SELECT column1, ' aa ab' || column1 || replace(hex(zeroblob(column1)), '00', ' ab'), ' kb'"
        "  FROM (VALUES (1), (2), (70), (90));"
        "INSERT INTO terms (rowid, contents) VALUES (200, ' ab abc b')");
    assert(!database_failed(&database));
    return &database;
}

static bool accepts(void *context, int64_t file) {
    (void)context;
    return file % 3;
}

static bool take(void *positions, struct cursor list) {
    positions_read(list, positions);
    positions_count(list, &(token_position){0});
    return true;
}

static void change_row(struct database *database, int64_t id, uint8_t place, uint8_t byte) {
    sqlite3_stmt *row = database_query(database, "SELECT block FROM terms_data WHERE id = ?", "i", id);
    struct buffer block = database_step(database, row) ? database_copy(row, 0) : (struct buffer){0};
    sqlite3_reset(row);
    if (block.length)
        block.data[place % block.length] = (char)byte;
    database_run(database, "UPDATE terms_data SET block = ? WHERE id = ?", "bi", &block, id);
    buffer_release(&block);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char *const tokens[] = {"a", "ab", "ab7", "kb", "z"};
    static struct database *database;
    static id_list rows;
    if (!database) {
        database = make_index();
        rows = database_ids(database, database_query(database, "SELECT id FROM terms_data", ""));
        assert(rows.count > 5);
    }
    database_begin(database, DATABASE_WRITE);
    for (size_t at = 0; at + 3 <= MINIMUM(size, (size_t)300); at += 3)
        change_row(database, rows.items[bytes[at] % rows.count], bytes[at + 1], bytes[at + 2]);
    struct postings postings;
    position_list positions = {0};
    postings_open(&postings, database);
    for (size_t i = 0; i < 2 * COUNT_OF(tokens); i++) {
        postings_extent(&postings, tokens[i / 2], i % 2);
        postings_scan(&postings, tokens[i / 2], i % 2,
                      &(struct postings_visitor){.accepts = accepts, .take = take, .context = &positions});
    }
    assert(size >= 3 || positions.count);
    postings_close(&postings);
    vector_release(&positions);
    /* An error has the changes rolled back. */
    database_damaged(database, "terms");
    database_end(database, &(struct error){0});
    return 0;
}
