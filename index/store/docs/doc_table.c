#include "index/store/docs/doc_table.h"

#include "index/store/db/schema.h"

#define ROSTER_COLUMNS                                                                                       \
    "SELECT id, revision, path, language, size, modified, indexed, kinds, standing, "                        \
    "name_tokens, definition_tokens, content_tokens, regex_segment, prose, prose_length FROM files "

static void add_file(struct roster *roster, struct roster_file file) {
    const struct roster_file *last =
        roster->files.count ? &roster->files.items[roster->files.count - 1] : NULL;
    file.path = arena_copy_text(&roster->arena, file.path);
    file.language = last && strcmp(last->language, file.language) == 0
                        ? last->language
                        : arena_copy_text(&roster->arena, file.language);
    if (!last || last->regex_segment != file.regex_segment)
        vector_push(&roster->coverage, (struct roster_coverage){file.regex_segment, roster->files.count, 0});
    roster->coverage.items[roster->coverage.count - 1].end = roster->files.count + 1;
    if (!file.has_terms)
        vector_push(&roster->without_terms, roster->files.count);
    roster->total_length += file.lengths[FIELD_CONTENTS];
    roster->has_boosts |= file.prose == PROSE_BOOSTED;
    roster->has_members |= file.standing >= STANDING_PACKED;
    vector_push(&roster->files, file);
    vector_push(&roster->ids, file.id);
}

static void add_rows(struct roster *roster, struct database *database, sqlite3_stmt *rows, bool with_terms) {
    while (database_step(database, rows)) {
        struct roster_file file = {
            .id = sqlite3_column_int64(rows, 0),
            .revision = sqlite3_column_int64(rows, 1),
            .path = database_text(rows, 2),
            .language = database_text(rows, 3),
            .size = sqlite3_column_int64(rows, 4),
            .modified = sqlite3_column_int64(rows, 5),
            .indexed = sqlite3_column_int64(rows, 6),
            .kinds = (kind_set)sqlite3_column_int64(rows, 7),
            .standing = (enum standing)(sqlite3_column_int(rows, 8) & 3),
            .prose_length = (uint32_t)sqlite3_column_int64(rows, 14),
            .prose = (enum prose_sort)sqlite3_column_int(rows, 13),
            .regex_segment = sqlite3_column_int64(rows, 12),
            .has_terms = with_terms && sqlite3_column_type(rows, 9) != SQLITE_NULL,
        };
        for (int field = 0; file.has_terms && field < FIELD_COUNT; field++)
            file.lengths[field] = (uint32_t)sqlite3_column_int64(rows, 9 + field);
        add_file(roster, file);
    }
}

static void follow(struct roster *roster, struct database *database, const struct roster *previous) {
    sqlite3_stmt *rows =
        database_query(database, "SELECT id, revision FROM files WHERE is_text ORDER BY id", "");
    while (database_step(database, rows)) {
        int64_t id = sqlite3_column_int64(rows, 0);
        size_t index = roster_find(previous, id);
        const struct roster_file *known = index == SIZE_MAX ? NULL : &previous->files.items[index];
        if (known && known->revision == sqlite3_column_int64(rows, 1))
            add_file(roster, *known);
        else
            add_rows(roster, database, database_query(database, ROSTER_COLUMNS "WHERE id = ?", "i", id),
                     true);
    }
}

/* Until many files have been replaced, each id has a bucket to itself. */
static void fill_buckets(struct roster *roster) {
    const int64_t *ids = roster->ids.items;
    size_t count = roster->ids.count;
    while (count && (uint64_t)(ids[count - 1] - ids[0]) >> roster->shift > 2 * count)
        roster->shift++;
    for (size_t i = 0; i < count; i++)
        while (roster->buckets.count <= (uint64_t)(ids[i] - ids[0]) >> roster->shift)
            vector_push(&roster->buckets, (uint32_t)i);
    vector_push(&roster->buckets, (uint32_t)count);
}

struct roster *roster_load(struct database *database, const struct roster *previous) {
    struct roster *roster = memory_allocate(1, sizeof *roster);
    roster->revision = fact_get(database, FACT_REVISION);
    roster->references = 1;
    if (previous)
        follow(roster, database, previous);
    else
        add_rows(roster, database, database_query(database, ROSTER_COLUMNS "WHERE is_text ORDER BY id", ""),
                 true);
    fill_buckets(roster);
    return roster;
}

struct roster *roster_load_changed(struct database *database, int64_t since, bool with_terms) {
    struct roster *roster = memory_allocate(1, sizeof *roster);
    roster->references = 1;
    add_rows(roster, database,
             database_query(database,
                            ROSTER_COLUMNS
                            "INDEXED BY files_by_change WHERE is_text AND changed > ? ORDER BY id",
                            "i", since),
             with_terms);
    fill_buckets(roster);
    return roster;
}

struct roster *roster_retain(struct roster *roster) {
    if (roster)
        roster->references++;
    return roster;
}

void roster_drop(struct roster *roster) {
    if (!roster || --roster->references)
        return;
    vector_release(&roster->files);
    vector_release(&roster->ids);
    vector_release(&roster->buckets);
    vector_release(&roster->coverage);
    vector_release(&roster->without_terms);
    arena_release(&roster->arena);
    free(roster);
}
