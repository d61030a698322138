/* Tests the store on a real index in a temporary folder: terms, snapshots, atomic updates, merging and query
 * plans. */
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/store/db/segment_files.h"
#include "index/store/db/sigbus_guard.h"
#include "index/store/files.h"
#include "index/store/readers.h"
#include "index/store/regex/regex_segments.h"
#include "index/store/symbols/segments.h"
#include "index/store/text/postings.h"
#include "index/store/text/terms.h"
#include "index/update/writer.h"
#include "tests/unit/unit.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

struct fixture {
    char folder[32];
    char *index_dir;
    struct writer writer;
    struct readers *readers;
    struct error error;
};

static int set_up(void **state) {
    struct fixture *fixture = *state = memory_allocate(1, sizeof *fixture);
    *fixture = (struct fixture){.folder = "/tmp/tagseek-test-XXXXXX"};
    assert_non_null(mkdtemp(fixture->folder));
    fixture->index_dir = index_dir_path(fixture->folder, "/root");
    fixture->writer = (struct writer){.index_dir = fixture->index_dir, .root = "/root", .lock = -1};
    fixture->readers = readers_create(fixture->index_dir);
    bool created;
    return writer_lock(&fixture->writer, &fixture->error) != LOCK_TAKEN ||
           !writer_open(&fixture->writer, 1, &created, &fixture->error);
}

static int tear_down(void **state) {
    struct fixture *fixture = *state;
    readers_destroy(fixture->readers);
    writer_release(&fixture->writer);
    folder_remove(fixture->folder);
    free(fixture->index_dir);
    free(fixture);
    return 0;
}

/* Stores a file whose whole text is the name of its one symbol; with a NULL name, removes it. */
static bool put(struct database *database, const char *path, const char *name, enum kind kind,
                struct error *error) {
    struct buffer text = buffer_of(name ? name : "");
    struct symbols symbols = {0};
    vector_push(&symbols.list, (struct symbol){.name = buffer_text(&text), .container = "", .kind = kind});
    struct change change = {name ? CHANGE_REPLACE : CHANGE_REMOVE,
                            {.path = path, .hash = 1, .is_text = true},
                            .symbol_count = 1,
                            .pages = pages_pack(&text, &symbols)};
    database_begin(database, DATABASE_WRITE);
    files_apply(database, &(const struct change *){&change}, 1);
    struct terms_batch batch;
    terms_batch_load(database, &(int64_t){0}, &batch);
    terms_batch_invert(&batch, NULL);
    terms_batch_store(database, &batch);
    terms_batch_release(&batch);
    pages_release(&change.pages);
    symbols_release(&symbols);
    buffer_release(&text);
    return database_end(database, error);
}

static void assert_text(struct database *database, const char *sql, const char *expected) {
    struct buffer found = {0};
    sqlite3_stmt *rows = database_query(database, sql, "");
    while (database_step(database, rows))
        buffer_format(&found, "%s ", database_text(rows, sqlite3_column_count(rows) - 1));
    assert_false(database_failed(database));
    assert_string_equal(buffer_text(&found), expected);
    buffer_release(&found);
}

static void assert_first_symbol(const struct snapshot *snapshot, const char *expected) {
    struct entry_reader reader;
    assert_int_equal(snapshot->segments.count, 1);
    const struct segment *segment = snapshot->segments.items[0].view.segment;
    entry_reader_init(&reader, segment, segment->partitions, 0);
    assert_true(entry_reader_next(&reader));
    assert_string_equal(reader.name, expected);
}

TEST(terms_are_tagged_and_broken_and_leave_with_their_file) {
    struct fixture *fixture = *state;
    struct database *database = fixture->writer.live;
    const char *tagged = "SELECT substr(term, 2) AS text FROM words WHERE term LIKE '%@%' ORDER BY text";
    database_script(database, "CREATE VIRTUAL TABLE temp.words USING fts5vocab(main, terms, row)");
    assert_true(put(database, "a", "getIterator", KIND_CLASS, &fixture->error) &&
                put(database, "b", "foo", KIND_VARIABLE, &fixture->error));
    assert_text(database, tagged, "foo@v get@c getiterator@c iterator@c ");
    assert_true(put(database, "a", "other", KIND_CLASS, &fixture->error));
    assert_text(database, tagged, "foo@v other@c ");
    assert_true(put(database, "a", NULL, 0, &fixture->error) && put(database, "b", NULL, 0, &fixture->error));
    assert_text(database,
                "SELECT term FROM words UNION ALL SELECT word FROM vocabulary UNION ALL SELECT id FROM pages "
                "UNION ALL SELECT id FROM segments",
                "");
}

TEST(a_snapshot_outlives_commits_and_a_rebuild) {
    struct fixture *fixture = *state;
    struct writer *writer = &fixture->writer;
    struct snapshot old, new;
    assert_true(put(writer->live, "a", "first", KIND_CLASS, &fixture->error) &&
                snapshot_open(&old, fixture->readers, &fixture->error));
    assert_true(put(writer->live, "a", NULL, 0, &fixture->error));
    segment_files_sweep(writer->live);
    assert_true(writer_begin_rebuild(writer, 1, &fixture->error) &&
                put(writer->next, "b", "second", KIND_CLASS, &fixture->error));
    assert_true(writer_finish_rebuild(writer, &fixture->error) &&
                snapshot_open(&new, fixture->readers, &fixture->error));
    char *replaced = string_copy(old.database->folder);
    assert_first_symbol(&old, "first");
    assert_text(old.database, "SELECT path FROM files", "a ");
    assert_first_symbol(&new, "second");
    assert_true(snapshot_close(&old, &fixture->error) && snapshot_close(&new, &fixture->error));
    index_dir_sweep(fixture->index_dir);
    assert_int_equal(stat(replaced, &(struct stat){0}), -1);
    free(replaced);
}

static void cover_with_regex_segment(struct database *database, struct error *error) {
    struct regex_task task;
    database_begin(database, DATABASE_WRITE);
    assert_true(regex_task_load(database, &(int64_t){0}, &task));
    regex_task_build(&task);
    regex_task_apply(database, &task);
    regex_task_release(&task);
    assert_true(database_end(database, error));
}

static void assert_stored_text(struct database *database, int64_t file, const char *expected) {
    struct buffer text = {0};
    pages_read(database, file, 0, PAGE_LIMIT, &text, NULL);
    assert_false(database_failed(database));
    assert_string_equal(buffer_text(&text), expected);
    buffer_release(&text);
}

TEST(a_regex_segment_stays_while_a_snapshot_or_a_retired_file_needs_its_text) {
    struct fixture *fixture = *state;
    struct database *database = fixture->writer.live;
    char *segment = path_join(database->folder, "1.regex");
    struct snapshot snapshot;
    assert_true(put(database, "a", "first", KIND_CLASS, &fixture->error));
    cover_with_regex_segment(database, &fixture->error);
    assert_text(database, "SELECT count(*) FROM pages", "0 ");
    assert_true(snapshot_open(&snapshot, fixture->readers, &fixture->error));

    database_begin(database, DATABASE_WRITE);
    files_apply(database, &(const struct change *){&(struct change){CHANGE_REMOVE, .file.path = "a"}}, 1);
    assert_true(database_end(database, &fixture->error));
    assert_int_equal(regex_segments_count(database), 0);
    assert_true(snapshot_close(&snapshot, &fixture->error));
    segment_files_sweep(database);
    assert_stored_text(database, 1, "first");

    assert_true(snapshot_open(&snapshot, fixture->readers, &fixture->error));
    assert_true(put(database, "b", "second", KIND_CLASS, &fixture->error));
    segment_files_sweep(database);
    assert_stored_text(snapshot.database, 1, "first");
    assert_true(snapshot_close(&snapshot, &fixture->error));
    segment_files_sweep(database);
    assert_int_equal(access(segment, F_OK), -1);
    free(segment);
}

TEST(a_regex_segment_is_not_stored_for_a_file_that_has_gone_meanwhile) {
    struct fixture *fixture = *state;
    struct database *database = fixture->writer.live;
    struct regex_task task;
    assert_true(put(database, "a", "first", KIND_CLASS, &fixture->error) &&
                regex_task_load(database, &(int64_t){0}, &task));
    regex_task_build(&task);
    assert_true(put(database, "a", "second", KIND_CLASS, &fixture->error));
    database_begin(database, DATABASE_WRITE);
    regex_task_apply(database, &task);
    regex_task_release(&task);
    assert_true(database_end(database, &fixture->error));
    assert_text(database, "SELECT id FROM linked_pages UNION ALL SELECT id FROM regex_segments", "");
}

/* Reads every page of each file, alone and with the rest. */
static void assert_pages(struct database *database, const struct buffer *texts, int64_t count) {
    for (int64_t file = 1; file <= count; file++) {
        const struct buffer *text = &texts[file - 1];
        assert_stored_text(database, file, buffer_text(text));
        for (size_t start = 0, page = 0; start < text->length; start = pages_cut(text, start), page++) {
            struct buffer found = {0};
            pages_read(database, file, (int64_t)page, (int64_t)page + 1, &found, NULL);
            assert_int_equal(found.length, pages_cut(text, start) - start);
            assert_memory_equal(found.data, text->data + start, found.length);
            buffer_release(&found);
        }
    }
}

TEST(pages_read_the_same_while_a_regex_segment_holds_them_and_afterwards) {
    enum { FILES = 12 };
    struct fixture *fixture = *state;
    struct database *database = fixture->writer.live;
    struct buffer texts[FILES] = {0};
    const struct symbols no_symbols = {0};
    uint64_t seed = 3;
    database_begin(database, DATABASE_WRITE);
    for (int i = 0; i < FILES; i++) {
        char path[] = {(char)('a' + i), 0};
        /* From an empty file, through lines of about a block, to lines that no page can hold. */
        for (uint32_t words = i ? random_below(&seed, 30000) : 0; words; words--)
            buffer_format(&texts[i], "w%u%c", random_below(&seed, 500),
                          random_below(&seed, (size_t)8 << i) ? ' ' : '\n');
        /* A page holds all of one word, however long that is. */
        while (i == 1 && texts[i].length < 300000)
            buffer_format(&texts[i], "%u", random_below(&seed, 1000000));
        struct change change = {.type = CHANGE_REPLACE,
                                .file = {.path = path, .hash = 1, .is_text = true},
                                .pages = pages_pack(&texts[i], &no_symbols)};
        files_apply(database, &(const struct change *){&change}, 1);
        pages_release(&change.pages);
    }
    assert_true(database_end(database, &fixture->error));
    cover_with_regex_segment(database, &fixture->error);
    assert_text(database, "SELECT count(*) > 0 FROM pages UNION ALL SELECT count(*) > 10 FROM linked_pages",
                "1 1 ");
    assert_pages(database, texts, FILES);
    database_begin(database, DATABASE_WRITE);
    assert_true(regex_segments_dissolve_any(database) && database_end(database, &fixture->error));
    segment_files_sweep(database);
    assert_text(database, "SELECT count(*) FROM linked_pages", "0 ");
    assert_pages(database, texts, FILES);
    for (int i = 0; i < FILES; i++)
        buffer_release(&texts[i]);
}

TEST(damage_to_the_text_in_a_regex_segment_is_noticed) {
    struct fixture *fixture = *state;
    struct database *database = fixture->writer.live;
    assert_true(put(database, "a", "first", KIND_CLASS, &fixture->error));
    cover_with_regex_segment(database, &fixture->error);
    char *path = path_join(database->folder, "1.regex");
    int segment = open(path, O_WRONLY | O_CLOEXEC);
    off_t size = lseek(segment, 0, SEEK_END);
    for (int damage = 0; damage < 3; damage++) {
        assert_true(damage == 0   ? pwrite(segment, "x", 1, size - 1) == 1
                    : damage == 1 ? !ftruncate(segment, size - 1)
                                  : !unlink(path));
        struct buffer text = {0};
        pages_read(database, 1, 0, PAGE_LIMIT, &text, NULL);
        assert_true(!text.length && !database_end(database, &fixture->error));
        assert_int_equal(fixture->error.code, ERROR_DAMAGED);
        buffer_release(&text);
    }
    close(segment);
    free(path);
}

TEST(an_update_that_fails_changes_nothing) {
    struct fixture *fixture = *state;
    struct database *database = fixture->writer.live;
    assert_true(put(database, "a", "kept", KIND_CLASS, &fixture->error));
    /* A folder is in the way of the next segment. */
    char *obstacle = path_join(database->folder, "2.symbols");
    assert_true(folder_create(obstacle, &fixture->error));
    assert_false(put(database, "a", "lost", KIND_CLASS, &fixture->error));
    assert_non_null(strstr(fixture->error.message, obstacle));
    struct snapshot snapshot;
    assert_true(snapshot_open(&snapshot, fixture->readers, &fixture->error));
    assert_first_symbol(&snapshot, "kept");
    assert_int_equal(snapshot.segments.items[0].view.dead[0], 0);
    assert_true(snapshot_close(&snapshot, &fixture->error));
    free(obstacle);
}

TEST(merging_keeps_the_live_files_in_one_segment) {
    struct fixture *fixture = *state;
    struct database *database = fixture->writer.live;
    for (char path[] = "a"; *path < 'i'; ++*path)
        assert_true(put(database, path, "same", KIND_CLASS, &fixture->error));
    database_begin(database, DATABASE_WRITE);
    assert_true(segments_merge(database) && !segments_merge(database) &&
                database_end(database, &fixture->error));
    assert_true(put(database, "c", NULL, 0, &fixture->error));
    assert_text(database, "SELECT live_symbols || '/' || symbols || ':' || hex(dead) FROM segments",
                "7/8:04 ");
    segment_files_verify(database);
    assert_true(database_end(database, &fixture->error));
}

TEST(updating_one_file_scans_no_table_that_grows_with_the_tree) {
    struct fixture *fixture = *state;
    struct database *database = fixture->writer.live;
    struct arena arena = {0};
    stored_files files = {0};
    for (char path[] = "a"; *path < 'z'; ++*path)
        assert_true(put(database, path, "name", KIND_CLASS, &fixture->error));
    assert_true(put(database, "m", "other", KIND_CLASS, &fixture->error));
    files_list(database, "m", &files, &arena);
    assert_int_equal(files.count, 1);
    assert_int_equal(terms_count_waiting(database), 0);
    size_t position = 0;
    for (sqlite3_stmt *statement; (statement = table_next(&database->statements, &position));)
        if (sqlite3_stmt_status(statement, SQLITE_STMTSTATUS_FULLSCAN_STEP, 0) ||
            sqlite3_stmt_status(statement, SQLITE_STMTSTATUS_SORT, 0))
            fail_msg("%s", sqlite3_sql(statement));
    vector_release(&files);
    arena_release(&arena);
}

TEST(a_doc_table_finds_its_files_however_far_apart_their_ids_are) {
    struct fixture *fixture = *state;
    struct database *database = fixture->writer.live;
    for (int i = 0; i < 60; i++) {
        /* Six files, of which the last is then replaced again and again. */
        assert_true(
            put(database, (char[]){(char)('a' + MINIMUM(i, 5)), 0}, "name", KIND_CLASS, &fixture->error));
        struct doc_table *doc_table = doc_table_load(database, NULL);
        for (int64_t id = -1; id < 70; id++) {
            size_t expected = SIZE_MAX;
            for (size_t index = 0; index < doc_table->files.count; index++)
                expected = doc_table->files.items[index].id == id ? index : expected;
            assert_int_equal(doc_table_find(doc_table, id), expected);
        }
        assert_int_equal(doc_table->files.count, MINIMUM(i + 1, 6));
        doc_table_drop(doc_table);
    }
}

TEST(postings_in_an_unknown_format_are_refused) {
    struct fixture *fixture = *state;
    struct database *database = fixture->writer.live;
    static const struct {
        const char *change, *message;
    } cases[] = {{"UPDATE terms_config SET v = 5 WHERE k = 'version'", "has version 5 of FTS5's format"},
                 {"UPDATE terms_data SET block = x'00000000ff000001000000' WHERE id = 10",
                  "has an extension of version 4"}};
    assert_true(put(database, "a", "name", KIND_CLASS, &fixture->error));
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        struct postings postings = {0};
        database_begin(database, DATABASE_WRITE);
        postings_check_format(database);
        database_script(database, cases[i / 2].change);
        assert_false(database_failed(database));
        if (i % 2)
            postings_check_new_format(database);
        else
            postings_open(&postings, database);
        assert_int_equal(postings.segments.count, 0);
        postings_close(&postings);
        assert_false(database_end(database, &fixture->error));
        assert_int_equal(fixture->error.code, i % 2 ? ERROR_FAILED : ERROR_DAMAGED);
        assert_non_null(strstr(fixture->error.message, cases[i / 2].message));
    }
}

/* Writes more pages than the cache holds, and then each of them again, so that frames are overwritten. */
static void begin_spilling(struct database *database) {
    database_script(database, "PRAGMA cache_size = 10");
    database_checkpoint(database, 0);
    database_begin(database, DATABASE_WRITE);
    for (int64_t i = 0; i < 120; i++)
        database_run(database, "REPLACE INTO pages VALUES (?, ?, zeroblob(30000))", "ii", i % 60, i);
    assert_false(database_failed(database));
}

TEST(frames_that_a_transaction_overwrites_are_checked_too) {
    struct fixture *fixture = *state;
    struct database *database = fixture->writer.live;
    begin_spilling(database);
    assert_true(database_end(database, &fixture->error));
    struct snapshot snapshot;
    assert_true(snapshot_open(&snapshot, fixture->readers, &fixture->error));
    assert_text(snapshot.database, "SELECT min(symbols) FROM pages", "60 ");
    assert_true(snapshot_close(&snapshot, &fixture->error));

    begin_spilling(database);
    char *path = string_format("%s-wal", database->path);
    int log = open(path, O_WRONLY | O_CLOEXEC);
    assert_int_equal(pwrite(log, "damage", 6, database_log_size(database) - 1000), 6);
    close(log);
    free(path);
    assert_false(database_end(database, &fixture->error));
    assert_int_equal(fixture->error.code, ERROR_DAMAGED);
}

/* In a child process: maps a file as a segment, cuts it off, and reads it through the segment or through a
 * mapping of its own. Exits with the number of faults that the guard caught. */
static void read_truncated(const char *path, bool is_segment) {
    struct segment_data segment;
    struct error error;
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    if (!file_write(path, "x", 1, &error) || !segment_data_map(&segment, path, &error))
        _exit(99);
    const volatile char *bytes = segment.bytes;
    if (!is_segment) {
        /* The address is one that was guarded before. */
        void *address = segment.bytes;
        segment_data_release(&segment);
        bytes = mmap(address, 1, PROT_READ, MAP_SHARED | MAP_FIXED, open(path, O_RDONLY | O_CLOEXEC), 0);
    }
    _exit(truncate(path, 0) != 0 || *bytes ? 99 : (int)sigbus_guard_fault_count());
}

/* The guard installs its handler only once, and cmocka replaces it for each test. So this must run before any
 * test maps a segment. */
static int status_after_reading_truncated(bool is_segment) {
    char path[] = "/tmp/tagseek-test-XXXXXX";
    int status = -1;
    close(mkstemp(path));
    pid_t child = fork();
    if (!child) {
        signal(SIGBUS, SIG_DFL);
        read_truncated(path, is_segment);
    }
    waitpid(child, &status, 0);
    unlink(path);
    return status;
}

TEST(only_a_bus_error_within_a_mapped_segment_is_caught) {
    int inside = status_after_reading_truncated(true), outside = status_after_reading_truncated(false);
    assert_true(WIFEXITED(inside) && WEXITSTATUS(inside) == 1);
    assert_true(WIFSIGNALED(outside) && WTERMSIG(outside) == SIGBUS);
}

#define ON_STORE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

SUITE(store_suite, cmocka_unit_test(only_a_bus_error_within_a_mapped_segment_is_caught),
      ON_STORE(postings_in_an_unknown_format_are_refused),
      ON_STORE(frames_that_a_transaction_overwrites_are_checked_too),
      ON_STORE(terms_are_tagged_and_broken_and_leave_with_their_file),
      ON_STORE(a_snapshot_outlives_commits_and_a_rebuild), ON_STORE(an_update_that_fails_changes_nothing),
      ON_STORE(a_regex_segment_stays_while_a_snapshot_or_a_retired_file_needs_its_text),
      ON_STORE(pages_read_the_same_while_a_regex_segment_holds_them_and_afterwards),
      ON_STORE(damage_to_the_text_in_a_regex_segment_is_noticed),
      ON_STORE(a_regex_segment_is_not_stored_for_a_file_that_has_gone_meanwhile),
      ON_STORE(merging_keeps_the_live_files_in_one_segment),
      ON_STORE(a_doc_table_finds_its_files_however_far_apart_their_ids_are),
      ON_STORE(updating_one_file_scans_no_table_that_grows_with_the_tree))
