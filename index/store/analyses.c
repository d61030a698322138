/* A row's id is that of the row before plus its own size in bytes, so the ids tell how much room the latest
 * rows take. `macros` is the file's row of macro_uses, and `digest` a hash of how those names were defined.
 */
#include "index/store/analyses.h"

#include "index/store/db/meta.h"
#include "index/store/docs/pages.h"
#include "index/store/macros.h"

enum {
    /* The table may take MIN_BYTES, and one more byte for each TEXT_SHARE bytes of indexed text. */
    MIN_BYTES = 2 * 1024 * 1024,
    TEXT_SHARE = 32,
    ROW_BYTES = 48,   /* besides its strings and blobs */
    MAX_VERSIONS = 8, /* of one path, so that saving a file often pushes out no other */
};

struct macro_digest {
    uint32_t name;
    uint64_t digest;
};

static uint64_t combine(uint64_t digest, uint64_t added) {
    return hash_bytes((uint64_t[]){digest, added}, 2 * sizeof digest);
}

static uint64_t digest_definitions(const struct macro *macro) {
    uint64_t digest = hash_bytes(macro->name, macro->name_length);
    for (; macro; macro = macro->next) {
        uint64_t parts[] = {digest,
                            hash_bytes(macro->header, strlen(macro->header)),
                            macro->parameters_length ? hash_bytes(macro->parameters, macro->parameters_length)
                                                     : 0,
                            macro->body_length ? hash_bytes(macro->body, macro->body_length) : 0,
                            (uint8_t)macro->parameter_count,
                            macro->is_variadic,
                            macro->is_redefinition};
        digest = hash_bytes(parts, sizeof parts);
    }
    return digest;
}

static int compare_digests(const void *left, const void *right) {
    const struct macro_digest *a = left, *b = right;
    return a->name != b->name ? ORDER(a->name, b->name) : ORDER(a->digest, b->digest);
}

static void refresh_digests(struct macro_state macros) {
    struct macro_digests *digests = macros.digests;
    if (digests->table_hash == macros.table->hash)
        return;
    digests->table_hash = macros.table->hash;
    digests->names.count = 0;
    size_t position = 0;
    for (const struct macro *macro; (macro = table_next(&macros.table->by_name, &position));)
        vector_push(&digests->names, (struct macro_digest){macro_name_hash(macro->name, macro->name_length),
                                                           digest_definitions(macro)});
    vector_sort(&digests->names, compare_digests);
}

void macro_digests_release(struct macro_digests *digests) {
    vector_release(&digests->names);
    digests->table_hash = 0;
}

/* A hash of how the `used` names are defined. */
static int64_t digest_of(struct macro_state macros, const macro_names *used) {
    if (used->count)
        refresh_digests(macros);
    const struct macro_digest *names = macros.digests->names.items;
    uint64_t digest = 0;
    for (size_t i = 0, index, count = macros.digests->names.count; i < used->count; i++) {
        SEEK_FIRST(index, count, names[index].name >= used->items[i]);
        for (; index < count && names[index].name == used->items[i]; index++)
            digest = combine(digest, names[index].digest);
    }
    return (int64_t)digest;
}

static void evict(struct database *database, const char *path) {
    database_run(database,
                 "DELETE FROM analyses WHERE id IN (SELECT id FROM analyses WHERE path = ? ORDER BY id DESC "
                 "LIMIT -1 OFFSET ?)",
                 "pi", path, (int64_t)MAX_VERSIONS);
    database_run(database, "DELETE FROM analyses WHERE id < (SELECT max(id) FROM analyses) - ?", "i",
                 MIN_BYTES + meta_get(database, META_TERMS_BYTES) / TEXT_SHARE);
}

void analyses_remember(struct database *database, const char *path, int64_t hash, struct macro_state macros) {
    /* A file of no known language has met no tagger. */
    sqlite3_stmt *row =
        database_query(database,
                       "SELECT id, names FROM files LEFT JOIN macro_uses ON file = id WHERE path = ? "
                       "AND is_text AND problem IS NULL AND language IS NOT NULL",
                       "p", path);
    if (!database_step(database, row))
        return;
    int64_t file = sqlite3_column_int64(row, 0);
    struct buffer names = database_copy(row, 1);
    sqlite3_reset(row);
    macro_names used = macro_uses_unpack(names);
    struct symbols symbols = {0};
    pages_read(database, file, 0, PAGE_LIMIT, NULL, &symbols);
    struct buffer packed = symbols_pack(symbols.list.items, symbols.list.count);
    database_run(
        database,
        "INSERT OR REPLACE INTO analyses SELECT (SELECT coalesce(max(id), 0) FROM analyses) + ?, path, ?, ?, "
        "language, ?, ? FROM files WHERE id = ?",
        "iiibbi", (int64_t)(ROW_BYTES + 2 * strlen(path) + names.length + packed.length), hash,
        digest_of(macros, &used), &names, &packed, file);
    evict(database, path);
    buffer_release(&packed);
    symbols_release(&symbols);
    vector_release(&used);
    buffer_release(&names);
}

void analyses_clear(struct database *database) {
    database_run(database, "DELETE FROM analyses", "");
}

remembered_list analyses_recall(struct database *database, const char *path, struct macro_state macros) {
    remembered_list list = {0};
    for (sqlite3_stmt *rows = database_query(
             database, "SELECT hash, digest, language, macros, symbols FROM analyses WHERE path = ?", "p",
             path);
         database_step(database, rows);) {
        macro_names used = macro_uses_unpack(database_blob(rows, 3));
        if (digest_of(macros, &used) == sqlite3_column_int64(rows, 1))
            vector_push(&list, (struct remembered){sqlite3_column_int64(rows, 0),
                                                   string_copy(database_text(rows, 2)),
                                                   database_copy(rows, 4), used});
        else
            vector_release(&used);
    }
    return list;
}

void remembered_list_release(remembered_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].language);
        buffer_release(&list->items[i].symbols);
        vector_release(&list->items[i].used_macros);
    }
    vector_release(list);
}
