#include "index/store/text/vocabulary.h"

#include "index/analyze/tokens.h"
#include "index/base/string_sort.h"
#include "index/base/vector.h"

#include <assert.h>

enum { MIN_WORD_LENGTH = 2, MAX_WORD_LENGTH = 48 };

static struct word_count *claim(struct word_counts *counts, const char *word, size_t length) {
    struct table_entry *entry = table_claim(&counts->table, word, length);
    if (!entry->value) {
        struct word_count *count = entry->value = arena_allocate(&counts->arena, sizeof *count + length + 1);
        count->length = (uint32_t)length;
        entry->key = memcpy(count->word, word, length);
    }
    return entry->value;
}

static bool is_worth_counting(const char *word, size_t length) {
    return length >= MIN_WORD_LENGTH && length <= MAX_WORD_LENGTH && (*word < '0' || *word > '9');
}

static void collect_word(struct word_counts *counts, const char *word, size_t length) {
    if (is_worth_counting(word, length))
        claim(counts, word, length)->files = 1;
}

void word_counts_collect(struct word_counts *counts, const struct identifier *identifier) {
    for (uint32_t i = 0; i < identifier->part_count; i++) {
        const struct identifier_part *part = &identifier->parts[i];
        collect_word(counts, identifier->folded + part->folded_start,
                     (size_t)(part->folded_end - part->folded_start));
    }
    if (identifier->camel_case && !memchr(identifier->folded, '_', identifier->length))
        collect_word(counts, identifier->folded, identifier->length);
}

struct word_count *word_counts_claim_token(struct word_counts *counts, const char *token, size_t length) {
    unsigned marker = (unsigned)(*token - token_marker(0, 0)), place = marker / ROLE_COUNT,
             role = marker % ROLE_COUNT;
    bool is_word = place < PLACE_COUNT && place != PLACE_NAME && role != ROLE_COMPOUND &&
                   is_worth_counting(token + 1, length - 1) && !memchr(token, '_', length);
    return is_word ? claim(counts, token + 1, length - 1) : NULL;
}

void word_counts_release(struct word_counts *counts) {
    table_release(&counts->table);
    arena_release(&counts->arena);
}

static void add_files(struct database *database, const char *word, int64_t files) {
    database_run(
        database,
        "INSERT INTO vocabulary VALUES (length(?1), ?1, ?2) ON CONFLICT DO UPDATE SET files = files + ?2",
        "ti", word, files);
    if (files < 0)
        database_run(database,
                     "DELETE FROM vocabulary WHERE characters = length(?1) AND word = ?1 AND files <= 0", "t",
                     word);
}

void vocabulary_update(struct database *database, const struct word_counts *changes) {
    assert(database->in_write_transaction);
    /* The words are written in about the table's own order, so that each of its pages is visited once. */
    VECTOR(struct sort_entry) by_length[MAX_WORD_LENGTH + 1] = {0};
    size_t position = 0;
    for (const struct word_count *count; (count = table_next(&changes->table, &position));)
        if (count->files)
            vector_push(&by_length[count->length],
                        (struct sort_entry){count->word, count->length, (uint32_t)count->files, 0});
    for (size_t length = 0; length <= MAX_WORD_LENGTH; length++) {
        string_sort(by_length[length].items, by_length[length].count);
        for (size_t i = 0; i < by_length[length].count; i++)
            add_files(database, by_length[length].items[i].text, (int32_t)by_length[length].items[i].value);
        vector_release(&by_length[length]);
    }
}

int64_t vocabulary_count(struct database *database, const char *word) {
    return database_ask(database, "SELECT files FROM vocabulary WHERE characters = length(?1) AND word = ?1",
                        "t", word);
}

void vocabulary_scan(struct database *database, size_t characters, unsigned char initial,
                     const struct vocabulary_visitor *visitor) {
    /* No UTF-8 has the byte 0xff. */
    const char from[] = {(char)initial, 0}, to[] = {(char)(initial ? initial + 1 : 0xff), 0};
    sqlite3_stmt *rows = database_query(
        database, "SELECT word, files FROM vocabulary WHERE characters = ? AND word >= ? AND word < ?", "itt",
        (int64_t)characters, from, to);
    while (database_step(database, rows)) {
        struct buffer word = database_blob(rows, 0);
        if (visitor->accepts(visitor->context, buffer_text(&word), word.length))
            visitor->take(visitor->context, buffer_text(&word), word.length, sqlite3_column_int64(rows, 1));
    }
}
