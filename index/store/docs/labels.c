#include "index/store/docs/labels.h"

#include "index/analyze/tokens.h"

void labels_store(struct database *database, int64_t file, const struct label *labels, size_t count) {
    for (const struct label *label = labels; label && label < labels + count; label++) {
        struct buffer place = {0};
        char *words = tokens_fold_words(label->text);
        const uint32_t bounds[] = {label->first, label->end, label->source_start, label->source_end};
        for (size_t i = 0; i < COUNT_OF(bounds); i++)
            buffer_append_varint(&place, bounds[i]);
        span_write(&place, &label->span);
        database_run(database, "INSERT INTO labels VALUES (?, ?, ?, ?, ?, ?)", "tiittb", label->name, file,
                     (int64_t)(label - labels), words, label->text, &place);
        buffer_release(&place);
        free(words);
    }
}

#define ROWS "SELECT file, name, text, place FROM labels WHERE name = ? AND "

sqlite3_stmt *labels_with(struct database *database, const char *name, const char *words) {
    return database_query(database, ROWS "instr(words, ?) ORDER BY file, number", "tt", name, words);
}

sqlite3_stmt *labels_of(struct database *database, const char *name, int64_t file) {
    return database_query(database, ROWS "file = ? ORDER BY number", "ti", name, file);
}

bool labels_next(struct database *database, sqlite3_stmt *rows, int64_t *file, struct label *label) {
    if (!database_step(database, rows))
        return false;
    struct buffer place = database_blob(rows, 3);
    struct cursor cursor = cursor_over(place.data, place.length);
    *file = sqlite3_column_int64(rows, 0);
    *label = (struct label){.name = database_text(rows, 1), .text = database_text(rows, 2)};
    uint32_t *bounds[] = {&label->first, &label->end, &label->source_start, &label->source_end};
    for (size_t i = 0; i < COUNT_OF(bounds); i++)
        *bounds[i] = (uint32_t)cursor_varint(&cursor);
    label->span = span_read(&cursor);
    return true;
}
