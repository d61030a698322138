#include "index/store/symbols/segments.h"

#include "index/store/db/segment_files.h"
#include "index/store/symbols/segment_builder.h"

#include <assert.h>
#include <endian.h>

/* Segments merge with others of about their size, so a symbol is rewritten only a few times. */
enum { SMALLEST_TIER = 2048, TIER_RATIO = 6, MERGE_WIDTH = 6 };

int64_t segment_writer_add(struct database *database, struct segment_writer *segment_writer, const char *path,
                           const char *language, enum file_class file_class, const page_list *pages) {
    if (!segment_writer->builder) {
        segment_writer->builder = segment_builder_create();
        database_run(database, "INSERT INTO segments DEFAULT VALUES", "");
        segment_writer->id = sqlite3_last_insert_rowid(database->connection);
    }
    struct symbols symbols = {0};
    if (!pages_unpack(pages, NULL, &symbols))
        database_damaged(database, "pages");
    int64_t slot = segment_builder_add(segment_writer->builder, path, language, file_class, &symbols);
    segment_writer->symbols += (int64_t)symbols_count_global(&symbols);
    segment_writer->files++;
    symbols_release(&symbols);
    return slot;
}

void segment_writer_finish(struct database *database, struct segment_writer *segment_writer) {
    database_run(database,
                 "UPDATE segments SET symbols = ?1, live_symbols = ?1, dead = zeroblob(?2) WHERE id = ?3",
                 "iii", segment_writer->symbols, (segment_writer->files + 7) / 8, segment_writer->id);
    if (segment_writer->builder && !database_failed(database)) {
        struct buffer segment_data = segment_builder_finish(segment_writer->builder);
        segment_file_write(database, SEGMENT_OF_SYMBOLS, segment_writer->id, &segment_data);
        buffer_release(&segment_data);
    } else {
        segment_builder_destroy(segment_writer->builder);
    }
    *segment_writer = (struct segment_writer){0};
}

void segments_kill_slot(struct database *database, int64_t id, int64_t slot, int64_t symbols) {
    struct buffer dead = {0};
    sqlite3_stmt *row = database_query(database, "SELECT dead FROM segments WHERE id = ?", "i", id);
    if (database_step(database, row)) {
        struct buffer stored = database_blob(row, 0);
        buffer_append(&dead, stored.data, stored.length);
    }
    sqlite3_reset(row);
    if ((uint64_t)slot / 8 < dead.length)
        dead.data[slot / 8] = (char)(dead.data[slot / 8] | 1 << slot % 8);
    else
        database_damaged(database, "segment lists");
    database_run(database, "UPDATE segments SET dead = ?, live_symbols = live_symbols - ? WHERE id = ?",
                 "bii", &dead, symbols, id);
    database_run(database, "DELETE FROM segments WHERE id = ? AND live_symbols = 0", "i", id);
    buffer_release(&dead);
}

int64_t segments_count(struct database *database) {
    return database_ask(database, "SELECT count(*) FROM segments", "");
}

static id_list choose_merge(struct database *database) {
    for (int64_t from = 0, to = SMALLEST_TIER; from < SEGMENT_SYMBOL_TARGET / MERGE_WIDTH;
         from = to, to *= TIER_RATIO) {
        int64_t below = MINIMUM(to, SEGMENT_SYMBOL_TARGET / MERGE_WIDTH);
        id_list ids = database_ids(
            database,
            database_query(database,
                           "SELECT id FROM segments WHERE live_symbols >= ? AND live_symbols < ? LIMIT ?",
                           "iii", from, below, SEGMENT_SYMBOL_TARGET / below));
        if (ids.count >= MERGE_WIDTH)
            return ids;
        vector_release(&ids);
    }
    return database_ids(
        database,
        database_query(database, "SELECT id FROM segments WHERE live_symbols * 3 < symbols * 2 LIMIT 1", ""));
}

static void move_files(struct database *database, int64_t from, struct segment_writer *segment_writer) {
    id_list files = database_ids(
        database, database_query(database, "SELECT id FROM files WHERE segment AND segment = ?", "i", from));
    for (size_t i = 0; i < files.count; i++) {
        page_list pages = pages_load(database, files.items[i], 0, PAGE_LIMIT, PAGE_SYMBOLS);
        sqlite3_stmt *row = database_query(
            database, "SELECT path, standing, language FROM files WHERE id = ?", "i", files.items[i]);
        int64_t slot =
            database_step(database, row)
                ? segment_writer_add(database, segment_writer, database_text(row, 0), database_text(row, 2),
                                     (enum file_class)(sqlite3_column_int(row, 1) & 3), &pages)
                : 0;
        sqlite3_reset(row);
        database_run(database, "UPDATE files SET segment = ?, slot = ? WHERE id = ?", "iii",
                     segment_writer->id, slot, files.items[i]);
        pages_release(&pages);
    }
    database_run(database, "DELETE FROM segments WHERE id = ?", "i", from);
    vector_release(&files);
}

bool segments_merge(struct database *database) {
    assert(database->in_write_transaction);
    id_list ids = choose_merge(database);
    struct segment_writer segment_writer = {0};
    for (size_t i = 0; i < ids.count; i++)
        move_files(database, ids.items[i], &segment_writer);
    segment_writer_finish(database, &segment_writer);
    bool merged = ids.count;
    vector_release(&ids);
    return merged;
}

uint64_t *segments_dead_slots(struct buffer blob, size_t slot_count) {
    size_t words = bitset_words(slot_count);
    uint64_t *dead = bitset_create(slot_count);
    memcpy(dead, buffer_text(&blob), MINIMUM(blob.length, words * sizeof *dead));
    for (size_t i = 0; i < words; i++)
        dead[i] = le64toh(dead[i]);
    return dead;
}
