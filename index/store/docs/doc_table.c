#include "index/store/docs/doc_table.h"

#include "index/analyze/text/path_words.h"
#include "index/store/db/meta.h"

#define DOC_TABLE_COLUMNS                                                                                    \
    "SELECT id, revision, path, language, size, modified, indexed, kinds, standing, "                        \
    "name_tokens, definition_tokens, content_tokens, regex_segment, prose, prose_length FROM files "

static void add_file(struct doc_table *doc_table, struct doc_info file) {
    const struct doc_info *last =
        doc_table->files.count ? &doc_table->files.items[doc_table->files.count - 1] : NULL;
    file.path = arena_copy_text(&doc_table->arena, file.path);
    file.language = last && strcmp(last->language, file.language) == 0
                        ? last->language
                        : arena_copy_text(&doc_table->arena, file.language);
    if (!last || last->regex_segment != file.regex_segment)
        vector_push(&doc_table->coverage,
                    (struct doc_table_coverage){file.regex_segment, doc_table->files.count, 0});
    doc_table->coverage.items[doc_table->coverage.count - 1].end = doc_table->files.count + 1;
    if (!file.has_terms)
        vector_push(&doc_table->without_terms, doc_table->files.count);
    doc_table->total_length += file.lengths[FIELD_CONTENTS];
    doc_table->has_boosts |= file.prose == PROSE_BOOSTED;
    doc_table->has_members |= file.file_class >= FILE_CLASS_ARCHIVED;
    vector_push(&doc_table->files, file);
    vector_push(&doc_table->ids, file.id);
}

static void add_rows(struct doc_table *doc_table, struct database *database, sqlite3_stmt *rows,
                     bool with_terms) {
    while (database_step(database, rows)) {
        struct doc_info file = {
            .id = sqlite3_column_int64(rows, 0),
            .revision = sqlite3_column_int64(rows, 1),
            .path = database_text(rows, 2),
            .language = database_text(rows, 3),
            .size = sqlite3_column_int64(rows, 4),
            .modified = sqlite3_column_int64(rows, 5),
            .indexed = sqlite3_column_int64(rows, 6),
            .kinds = (kind_set)sqlite3_column_int64(rows, 7),
            .file_class = (enum file_class)(sqlite3_column_int(rows, 8) & 3),
            .prose_length = (uint32_t)sqlite3_column_int64(rows, 14),
            .prose = (enum prose_type)sqlite3_column_int(rows, 13),
            .regex_segment = sqlite3_column_int64(rows, 12),
            .has_terms = with_terms && sqlite3_column_type(rows, 9) != SQLITE_NULL,
        };
        for (int field = 0; file.has_terms && field < FIELD_COUNT; field++)
            file.lengths[field] = (uint32_t)sqlite3_column_int64(rows, 9 + field);
        doc_info_summarize_path(&file);
        add_file(doc_table, file);
    }
}

static void add_rows_reusing(struct doc_table *doc_table, struct database *database,
                             const struct doc_table *previous) {
    sqlite3_stmt *rows =
        database_query(database, "SELECT id, revision FROM files WHERE is_text ORDER BY id", "");
    while (database_step(database, rows)) {
        int64_t id = sqlite3_column_int64(rows, 0);
        size_t index = doc_table_find(previous, id);
        const struct doc_info *known = index == SIZE_MAX ? NULL : &previous->files.items[index];
        if (known && known->revision == sqlite3_column_int64(rows, 1))
            add_file(doc_table, *known);
        else
            add_rows(doc_table, database, database_query(database, DOC_TABLE_COLUMNS "WHERE id = ?", "i", id),
                     true);
    }
}

/* Until many files have been replaced, each id has a bucket to itself. */
static void fill_buckets(struct doc_table *doc_table) {
    const int64_t *ids = doc_table->ids.items;
    size_t count = doc_table->ids.count;
    while (count && (uint64_t)(ids[count - 1] - ids[0]) >> doc_table->shift > 2 * count)
        doc_table->shift++;
    for (size_t i = 0; i < count; i++)
        while (doc_table->buckets.count <= (uint64_t)(ids[i] - ids[0]) >> doc_table->shift)
            vector_push(&doc_table->buckets, (uint32_t)i);
    vector_push(&doc_table->buckets, (uint32_t)count);
}

struct doc_table *doc_table_load(struct database *database, const struct doc_table *previous) {
    struct doc_table *doc_table = memory_allocate(1, sizeof *doc_table);
    doc_table->revision = meta_get(database, META_REVISION);
    doc_table->references = 1;
    if (previous)
        add_rows_reusing(doc_table, database, previous);
    else
        add_rows(doc_table, database,
                 database_query(database, DOC_TABLE_COLUMNS "WHERE is_text ORDER BY id", ""), true);
    fill_buckets(doc_table);
    return doc_table;
}

struct doc_table *doc_table_load_changed(struct database *database, int64_t since, bool with_terms) {
    struct doc_table *doc_table = memory_allocate(1, sizeof *doc_table);
    doc_table->references = 1;
    add_rows(doc_table, database,
             database_query(database,
                            DOC_TABLE_COLUMNS
                            "INDEXED BY files_by_change WHERE is_text AND changed > ? ORDER BY id",
                            "i", since),
             with_terms);
    fill_buckets(doc_table);
    return doc_table;
}

struct doc_table *doc_table_retain(struct doc_table *doc_table) {
    if (doc_table)
        doc_table->references++;
    return doc_table;
}

void doc_table_drop(struct doc_table *doc_table) {
    if (!doc_table || --doc_table->references)
        return;
    vector_release(&doc_table->files);
    vector_release(&doc_table->ids);
    vector_release(&doc_table->buckets);
    vector_release(&doc_table->coverage);
    vector_release(&doc_table->without_terms);
    arena_release(&doc_table->arena);
    free(doc_table);
}

void doc_info_summarize_path(struct doc_info *file) {
    size_t length = strnlen(file->path, UINT16_MAX);
    const char *slash = memrchr(file->path, '/', length), *name = slash ? slash + 1 : file->path;
    file->name_start = (uint16_t)(name - file->path);
    file->name_length = (uint16_t)(length - file->name_start);
    file->name_letters = path_letters_of(name, file->name_length);
    file->path_letters = file->name_letters | path_letters_of(file->path, file->name_start);
}
